//! Failure rates from formulas, where one applies. They are heuristics, never part of an estimate.

use super::{Point, Recover, Standing, Tally};
use crate::algebra::Draw;
use crate::code::Shape;
use crate::decoder::{Kind, Size, default_t};
use crate::stats::{Chance, RandomMatrix};

/// The formula for `intersection` knows nothing of running out of steps, so it is withheld past this share.
const MOST_EXHAUSTED: f64 = 0.01;

impl Standing {
    pub fn predicted_failure(&self) -> Option<Chance> {
        let point = &self.job.point;
        match point.shape.c {
            Some(c) => point.predicted_failure_at(c, &self.tallies[0]),
            None if point.settings.decoder == Kind::Basic && point.shape.m >= point.shape.rd() => {
                Some(point.syndrome_law().codimension_at_least(1).or(point.predicted_failure_at(0, &self.total())?))
            }
            None => None,
        }
    }
}

impl Point {
    /// The prediction for instances of codimension `c`, whose trials so far are `tally`.
    pub fn predicted_failure_at(&self, c: usize, tally: &Tally) -> Option<Chance> {
        let (size, options) = (self.size(c), self.settings.options);
        // No formula here covers an error that its support does not determine. A code this long rarely has one.
        if self.recover == Recover::Error && self.shape.checks() * size.d < self.shape.n + 20 {
            return None;
        }
        match self.settings.decoder {
            Kind::Intersection if c >= size.d => Some(Chance::ONE),
            Kind::Intersection if c > 0 || options.t.is_some() => {
                let draw = options.draw?;
                let per_round = stray_in_round(&size, draw, options.t.or(default_t(&size, draw))?);
                let applies = tally.exhausted as f64 <= MOST_EXHAUSTED * tally.trials as f64;
                tally.mean_steps().filter(|&rounds| applies && rounds >= 1.0).map(|rounds| per_round.in_tries(rounds))
            }
            Kind::Multiset | Kind::MultisetLiteral if c + 2 > size.d => Some(Chance::ONE),
            Kind::Basic if c > 0 => Some(Chance::ONE),
            // At codimension 0, every decoder goes by (A·E : A).
            _ if c == 0 => stray_in_whole_colon(&size),
            _ => None,
        }
    }

    /// About how often dim A·E < rd, taking the products as uniform. One factor of dimension 1 rules it out.
    pub fn degenerate_product_chance(&self) -> Chance {
        let Shape { q, m, r, d, .. } = self.shape;
        if r.min(d) == 1 { Chance::ZERO } else { RandomMatrix { q, rows: m, columns: r * d }.codimension_at_least(1) }
    }
}

/// The chance that (A·E : A) ≠ E, taking its d(m − rd) conditions on the m − r dimensions beyond E as uniform.
/// When it is small, it is ROLLO's q^(−(d−1)(m−rd−r)) / (q − 1).
fn stray_in_whole_colon(&Size { q, m, r, d, .. }: &Size) -> Option<Chance> {
    match (r, d) {
        (_, 1) => Some(Chance::ZERO),
        // Here A·E is a multiple of A, which is far from uniform.
        (1, _) => None,
        _ => Some(RandomMatrix { q, rows: d * (m - r * d), columns: m - r }.codimension_at_least(1)),
    }
}

/// The paper's Proposition 2, with the rank of the draw in place of t, averaged over that rank.
///
/// The proposition counts the x with x·V ⊆ A·E. Here they are counted by lines, and only if x + E has an
/// element with x·V ⊆ S, which is rank·c more conditions on its r coordinates.
fn stray_in_round(size: &Size, draw: Draw, t: usize) -> Chance {
    let &Size { q, m, r, d, c } = size;
    let at_rank = |rank: usize| {
        let solvable = RandomMatrix { q, rows: r, columns: rank * c }.spans_another();
        let exponent = (m - r) as f64 - (rank * (m - r * d)) as f64;
        Chance::power(2, libm::log2(q as f64) * exponent + solvable.log2() - libm::log2(q as f64 - 1.0))
    };
    let weighted = |(rank, chance)| Chance::new(chance) * at_rank(rank);
    rank_law(size, draw, t).into_iter().enumerate().filter(|(_, chance)| *chance > 0.0).map(weighted).sum()
}

/// The exact chance of each rank, from 0 to d, of t nonzero elements of A.
fn rank_law(&Size { q, d, .. }: &Size, draw: Draw, t: usize) -> Vec<f64> {
    let nonzero: Vec<f64> = (0..=d).map(|dim| libm::pow(q as f64, dim as f64) - 1.0).collect();
    let mut law = vec![0.0; d + 1];
    law[0] = 1.0;
    for drawn in 0..t {
        for rank in (0..d).rev() {
            let excluded = match draw {
                Draw::Distinct => (drawn as f64).min(nonzero[rank]),
                Draw::Replacement => 0.0,
                Draw::Independent => nonzero[rank],
            };
            let stays = (nonzero[rank] - excluded) / (nonzero[d] - excluded);
            law[rank + 1] += law[rank] * (1.0 - stays);
            law[rank] *= stays;
        }
    }
    law
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sixth_of_the_papers_draws_are_dependent() {
        let law = |draw| rank_law(&Size { q: 2, m: 40, r: 5, d: 5, c: 1 }, draw, 4);
        // The third element avoids 1 of 29 others, and the fourth avoids 4 of 28.
        assert!((law(Draw::Distinct)[3] - (1.0 - 28.0 / 29.0 * 24.0 / 28.0)).abs() < 1e-12);
        assert!((law(Draw::Replacement)[1] - 31f64.powi(-3)).abs() < 1e-12);
        assert_eq!(law(Draw::Independent), [0.0, 0.0, 0.0, 0.0, 1.0, 0.0]);
    }

    #[test]
    fn the_colon_formula_matches_rollos_simulation() {
        // log₂ of the rates that ROLLO's specification simulated at r = 7 and d = 8.
        for (m, simulated) in [(63, -0.50), (64, -7.01), (65, -14.07), (66, -20.91), (67, -28.19)] {
            let predicted = stray_in_whole_colon(&Size { q: 2, m, r: 7, d: 8, c: 0 }).unwrap();
            assert!((predicted.log2() - simulated).abs() < 1.2f64.log2(), "m = {m}");
        }
    }
}
