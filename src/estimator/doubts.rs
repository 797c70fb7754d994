//! What is valid about a point, but probably not what was meant.

use super::prediction::stray_in_round;
use crate::decoder::{Kind, ProblemSize, default_t};
use crate::experiment::{Estimator, Point};

/// A codimension that is rarer than this is not worth a word, unless it has a stratum.
const NOTABLE_CHANCE: f64 = 0.01;
/// A t is recommended only if a round with it meets a stray at most this often.
const TOLERATED_STRAYS: f64 = 1e-3;

impl Point {
    /// Says so if no draw of `intersection` fits in the V of dimension d − c that an element of E needs.
    pub fn doubt_about_t(&self) -> Option<String> {
        let (law, options) = (self.syndrome_law(), self.settings.options);
        let c = self.code.c.unwrap_or(law.least_codimension().max(1));
        let is_met =
            self.code.c.is_some() || self.estimator != Estimator::Plain || law.codimension(c).value() > NOTABLE_CHANCE;
        let size @ ProblemSize { q, m, r, d, .. } = self.size(c);
        if self.settings.decoder != Kind::Intersection || !is_met || !(1..d).contains(&c) || m < r * d {
            return None;
        }
        let (draw, t) = (options.draw?, options.t.or(default_t(&size, options.draw?))?);
        let rank = draw.least_rank(q, t);
        if rank <= d - c {
            return None;
        }
        // Fewer elements meet in more of E, and so need fewer rounds, until strays come in.
        let mut fitting = 1..=draw.most(q, d - c).min(t).min(2 * d);
        let advice = match fitting.find(|&t| stray_in_round(&size, draw, t).value() <= TOLERATED_STRAYS) {
            Some(best) => format!("t = {best} needs the fewest rounds"),
            None => "a smaller t meets strays in a field this small, so try decoder = completion".into(),
        };
        let origin = if options.t.is_none() { " (the paper's formula)" } else { "" };
        let (verdict, span) = if rank == d {
            ("cannot succeed", "all of A".into())
        } else {
            ("seldom succeeds", format!("more than d - c = {} dimensions", d - c))
        };
        Some(format!(
            "t = {t}{origin} {verdict} at q = {q}, r = {r}, d = {d} and codimension {c}, since {t} {draw} elements always span {span}; {advice}"
        ))
    }
}
