//! What is valid about a point, but probably not what was meant.

use super::prediction::stray_in_round;
use crate::algebra::{Draw, subspace_count};
use crate::code::{CodeParameters, Structure};
use crate::decoder::{Guarantee, Kind, ProblemSize, default_t};
use crate::experiment::{Estimator, MAX_N, Point};
use crate::stats::LogNumber;

/// A codimension that is rarer than this is not worth a word, unless it has a stratum.
const NOTABLE_CHANCE: f64 = 0.01;
/// A t is recommended only if a round with it meets a stray at most this often.
const TOLERATED_STRAYS: f64 = 1e-3;

/// Why a point's t will not work.
pub struct DoubtAboutT {
    /// It is the same for every m.
    pub problem: String,
    pub advice: String,
}

impl Point {
    /// Says so if the draws of `intersection` never or seldom fit in the V of dimension d − c that an element of E needs.
    pub fn doubt_about_t(&self) -> Option<DoubtAboutT> {
        let (law, options) = (self.syndrome_law(), self.settings.options);
        let c = self.code.c.unwrap_or(law.least_codimension().max(1));
        let is_met =
            self.code.c.is_some() || self.estimator != Estimator::Plain || law.codimension(c).value() > NOTABLE_CHANCE;
        let size @ ProblemSize { q, m, r, d, .. } = self.size(c);
        if self.settings.decoder != Kind::Intersection || !is_met || !(1..d).contains(&c) || m < r * d {
            return None;
        }
        let draw = options.draw?;
        let t = options.t.or(default_t(&size, draw))?;
        let finds_per_round = subspace_count(q, r, 1) * draw.chance_within(q, t, d - c, d);
        let (verdict, span) = match draw.least_rank(q, t) {
            rank if rank == d => ("cannot succeed", "always span all of A".into()),
            rank if rank > d - c => ("seldom succeeds", format!("always span more than d - c = {} dimensions", d - c)),
            _ if finds_per_round < 1.0
                && finds_per_round * (self.settings.max_steps() as f64) < r as f64
                && t > d - c =>
            {
                ("seldom succeeds", format!("nearly always span more than d - c = {} dimensions", d - c))
            }
            _ => return None,
        };
        let origin = if options.t.is_none() { " (the paper's formula)" } else { "" };
        Some(DoubtAboutT {
            problem: format!(
                "t = {t}{origin} {verdict} at q = {q}, r = {r}, d = {d} and codimension {c}, since {t} {draw} elements {span}"
            ),
            advice: advise_t(&size, draw, t),
        })
    }

    /// Why the decoder cannot succeed, in the numbers that are the cause.
    pub fn hopelessness(&self) -> Option<String> {
        let code @ CodeParameters { m, n, k, r, .. } = self.code;
        let (decoder, rd) = (self.settings.decoder, code.rd());
        let c = code.c.unwrap_or(rd.saturating_sub(code.entries()));
        let must_fail = |c| self.settings.guarantee(&self.size(c)) == Guarantee::AlwaysFails;
        if must_fail(c) {
            let Some(most) = (0..c).rfind(|&c| !must_fail(c)) else {
                let steps = self.settings.options.max_steps.filter(|_| code.d.total() > 1);
                let cause = steps.map_or("d = 1".into(), |steps| {
                    format!("max_steps = {steps}, which is less than the q^r elements of E")
                });
                return Some(format!("{decoder} cannot succeed with {cause}"));
            };
            let needs = if most == 0 { "all".into() } else { format!("all but {most}") };
            let cause = match code.c {
                Some(c) => format!("c = {c} leaves out {c}; lower c to {most}, or use decoder = completion"),
                None => {
                    let checks = (rd - most).div_ceil(code.family.syndromes);
                    format!("a syndrome has only n - k = {} entries; it takes n - k = {checks} or more", n - k)
                }
            };
            return Some(format!(
                "{decoder} cannot succeed, since it needs S to have {needs} of the rd = {rd} dimensions of A·E, and {cause}"
            ));
        }
        // (A·E : A) has at least m − d·(m − rd) dimensions. `completion` can do with one to spare.
        let dim = r.total() + usize::from(decoder == Kind::Completion);
        let needed = code.d.iter().filter(|&d| d > 1).map(|d| (d * rd).saturating_sub(dim).div_ceil(d - 1)).max()?;
        (m < needed && !decoder.is_external() && !decoder.about().needs_powers).then(|| {
            let verdict = if decoder == Kind::Basic { "cannot" } else { "can hardly" };
            format!(
                "{decoder} {verdict} succeed in so small a field, where elements outside E pass for part of it; \
                 r = {r} and d = {} need m = {needed} or more",
                code.d
            )
        })
    }

    /// The chance of a syndrome too short for the decoder, if that is above `allowed`, and the least code at which it is
    /// not. An ideal code keeps its rate.
    pub fn shortness(&self, allowed: LogNumber) -> Option<(LogNumber, Option<CodeParameters>)> {
        let chance = |code| Point { code, ..*self }.certain_failures_from(0);
        let CodeParameters { n, k, family, .. } = self.code;
        if self.code.c.is_some() || !self.code.has_nearly_uniform_syndrome() || chance(self.code) <= allowed {
            return None;
        }
        let step = if family.structure == Structure::Ideal { n / (n - k) } else { self.code.r.count() };
        let with_length = |n: usize| CodeParameters {
            n,
            k: if family.structure == Structure::Ideal { n - n / step } else { k },
            ..self.code
        };
        Some((chance(self.code), (n..=MAX_N).step_by(step).map(with_length).find(|&code| chance(code) <= allowed)))
    }
}

/// Fewer elements meet in more of E, and so need fewer rounds, until strays come in.
fn advise_t(size @ &ProblemSize { q, r, d, c, .. }: &ProblemSize, draw: Draw, too_large: usize) -> String {
    let is_safe = |t: &usize| stray_in_round(size, draw, *t).value() <= TOLERATED_STRAYS;
    let Some(quickest) = (1..too_large.min(draw.most(q, d - c).min(2 * d) + 1)).find(is_safe) else {
        return "a smaller t meets strays in a field this small, so try decoder = completion".into();
    };
    // Up to here, every round finds some of E.
    match (d - c).min((r - 1) / c) {
        safest if safest > quickest => format!("-t {safest} works, and -t {quickest} needs the fewest rounds"),
        _ => format!("-t {quickest} works"),
    }
}
