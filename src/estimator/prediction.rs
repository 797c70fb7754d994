//! Failure rates from formulas, where one applies. They are heuristics, never part of an estimate.

use super::Tally;
use crate::algebra::{Draw, subspace_count};
use crate::code::{Block, CodeParameters, CoreList, Support, Witness};
use crate::decoder::{Kind, ProblemSize, default_t};
use crate::experiment::{Point, Recover};
use crate::stats::{LogNumber, RandomMatrix};

/// The formula for `intersection` knows nothing of running out of steps, so it is withheld past this share.
const MOST_EXHAUSTED: f64 = 0.01;
/// With this many equations beyond its n unknowns, an error is nearly always determined by its support.
const SPARE_EQUATIONS: usize = 20;

impl Point {
    /// `tally` has all its trials so far.
    pub fn predicted_failure(&self, tally: &Tally) -> Option<LogNumber> {
        let code = self.code;
        let incomplete = match (code.c, self.settings.decoder) {
            (Some(c), _) => return self.predicted_failure_at(c, tally),
            _ if code.m < code.rd() || !code.has_nearly_uniform_syndrome() => return None,
            (_, Kind::Basic) => self.syndrome_law().codimension_at_least(1),
            (_, Kind::Powers | Kind::PowersEnds) if (code.d.total(), self.settings.options.t) == (2, Some(2)) => {
                incomplete_widening(code.q, code.entries(), code.r.total())
            }
            _ => return None,
        };
        Some(incomplete.or(self.predicted_failure_at(0, tally)?))
    }

    /// The prediction for instances of codimension `c`, whose trials so far are `tally`.
    pub fn predicted_failure_at(&self, c: usize, tally: &Tally) -> Option<LogNumber> {
        let (size, options, code) = (self.size(c), self.settings.options, &self.code);
        // No formula here covers an error that its support does not determine.
        if self.recover == Recover::Error && code.checks() * size.d < code.n + SPARE_EQUATIONS {
            return None;
        }
        match self.settings.decoder {
            Kind::External(_) => None,
            Kind::Intersection if c >= size.d => Some(LogNumber::ONE),
            Kind::Multiset | Kind::MultisetLiteral if c + 2 > size.d => Some(LogNumber::ONE),
            Kind::Basic if c > 0 => Some(LogNumber::ONE),
            _ if code.family.support == Support::Powers => self.stray_among_powers().filter(|_| c == 0),
            Kind::Intersection if c > 0 || options.t.is_some() => {
                let (draw, t) = (options.draw?, options.t.or(default_t(&size, options.draw?))?);
                let per_round =
                    with_multiples(stray_in_round(&size, draw, t), self.multiple_stray_in_round(&size, draw, t));
                let applies = tally.exhausted as f64 <= MOST_EXHAUSTED * tally.trials as f64;
                tally.mean_steps().filter(|&rounds| applies && rounds >= 1.0).map(|rounds| per_round.in_tries(rounds))
            }
            // At codimension 0, every decoder goes by (A·E : A).
            _ if c == 0 => self.stray_in_whole_colon(),
            _ => None,
        }
    }

    /// q^(−(d−1)(m−rd−r)) / (q − 1), which ROLLO gives for `basic` at codimension 0.
    pub fn rollo_formula(&self) -> LogNumber {
        let ProblemSize { q, m, r, d, .. } = self.size(0);
        LogNumber::power(q, (d - 1) as f64 * ((r * d + r) as f64 - m as f64)).capped() / LogNumber::new(q as f64 - 1.0)
    }

    /// The law of the rd products, taken as uniform. One factor of dimension 1 makes them independent.
    pub(super) fn product_law(&self) -> RandomMatrix {
        let (CodeParameters { q, m, .. }, Block { r, d }) = (self.code, self.block());
        RandomMatrix { q, rows: m, columns: if r.min(d) == 1 { 0 } else { self.code.rd() } }
    }

    /// About how often dim A·E < rd.
    pub fn degenerate_product_chance(&self) -> LogNumber {
        self.product_law().codimension_at_least(1)
    }

    /// The chance that (A·E : A) ≠ E for some block, taking its d(m − rd) conditions on the m − r dimensions beyond E
    /// as uniform. When small, that is ROLLO's q^(−(d−1)(m−rd−r)) / (q − 1). The higher multiplicities come on top.
    fn stray_in_whole_colon(&self) -> Option<LogNumber> {
        let CodeParameters { q, m, .. } = self.code;
        let in_block =
            |Block { r, d }| RandomMatrix { q, rows: d * (m - self.code.rd()), columns: m - r }.codimension_at_least(1);
        let simple = self.code.blocks().map(in_block).reduce(LogNumber::or);
        match self.block() {
            _ if self.code.has_blocks() => simple,
            Block { d: 1, .. } => Some(LogNumber::ZERO),
            // Here A·E is a multiple of A, which is far from uniform.
            Block { r: 1, .. } => None,
            Block { d, .. } => Some(with_multiples(simple?, self.multiple_strays(d))),
        }
    }

    /// About how many strays of this order have a multiplicity above 1.
    fn multiple_strays(&self, order: usize) -> LogNumber {
        let expected = |witness: Witness| witness.expected_strays(self.code.q, self.code.m, self.block());
        Witness::all(order, CoreList::Stacked).skip(1).map(expected).sum::<LogNumber>().capped()
    }

    /// What `stray_in_round` leaves out: the same for the higher multiplicities.
    fn multiple_stray_in_round(&self, size: &ProblemSize, draw: Draw, t: usize) -> LogNumber {
        let for_one_space = |rank| self.multiple_strays(rank) / LogNumber::new(subspace_count(size.q, size.d, rank));
        over_ranks(size, draw, t, |rank| for_one_space(rank) * reaches_s(size, rank))
    }

    /// With A = ⟨1, …, x^(d−1)⟩, a colon space is too large when so many powers of x times E are dependent.
    fn stray_among_powers(&self) -> Option<LogNumber> {
        let (Block { r, d }, t) = (self.block(), self.settings.options.t.unwrap_or(1));
        let powers = match self.settings.decoder {
            _ if d + t <= 2 => return None,
            Kind::Basic | Kind::Powers => d + t,
            Kind::PowersEnds => 2 * (d + t) - 3,
            _ => return None,
        };
        Some(RandomMatrix { q: self.code.q, rows: self.code.m, columns: r * powers }.codimension_at_least(1))
            .filter(|_| r > 1)
    }
}

/// A term far below a heuristic's own error would only add digits that mean nothing.
fn with_multiples(simple: LogNumber, multiple: LogNumber) -> LogNumber {
    const NEGLIGIBLE_SHARE: f64 = 1e-3;
    if multiple < simple * LogNumber::new(NEGLIGIBLE_SHARE) { simple } else { simple.or(multiple) }
}

/// For d = t = 2, the exact chance that w uniform entries of A·E do not widen to all of ⟨1, x, x²⟩·E.
/// It sums the complement of the formula in docs/families.md, which keeps the digits.
fn incomplete_widening(q: usize, w: usize, r: usize) -> LogNumber {
    let Some(spare) = w.checked_sub(r) else { return LogNumber::ONE };
    let short = |rows, columns| RandomMatrix { q, rows, columns }.codimension_at_least(1);
    let at_rank = |v: usize| RandomMatrix { q, rows: spare, columns: r }.codimension(r - v) * short(v, r - v);
    short(w, r).or((0..r).map(at_rank).sum())
}

/// The paper's Proposition 2, with the rank of the draw in place of t, averaged over that rank.
///
/// The proposition counts the x with x·V ⊆ A·E. Here they are counted by lines, and only if x + E has an
/// element with x·V ⊆ S, which is rank·c more conditions on its r coordinates.
pub(super) fn stray_in_round(size: &ProblemSize, draw: Draw, t: usize) -> LogNumber {
    let &ProblemSize { q, m, r, d, .. } = size;
    over_ranks(size, draw, t, |rank| {
        let exponent = (m - r) as f64 - (rank * (m - r * d)) as f64;
        LogNumber::power(2, libm::log2(q as f64) * exponent + reaches_s(size, rank).log2() - libm::log2(q as f64 - 1.0))
            .capped()
    })
}

/// The chance that some element of x + E has x·V ⊆ S, given x·V ⊆ A·E.
fn reaches_s(&ProblemSize { q, r, c, .. }: &ProblemSize, rank: usize) -> LogNumber {
    RandomMatrix { q, rows: r, columns: rank * c }.spans_another()
}

/// The mean of `at_rank` over the rank of a draw.
fn over_ranks(size: &ProblemSize, draw: Draw, t: usize, at_rank: impl Fn(usize) -> LogNumber) -> LogNumber {
    let weighted = |(rank, chance)| LogNumber::new(chance) * at_rank(rank);
    rank_law(size, draw, t)
        .into_iter()
        .enumerate()
        .filter(|(_, chance)| *chance > 0.0)
        .map(weighted)
        .sum::<LogNumber>()
        .capped()
}

/// The exact chance of each rank, from 0 to d, of t nonzero elements of A.
fn rank_law(&ProblemSize { q, d, .. }: &ProblemSize, draw: Draw, t: usize) -> Vec<f64> {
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
    use crate::testing::point;

    #[test]
    fn the_higher_multiplicities_take_over_in_the_tail() {
        // As an independent simulator measured them. Without the multiplicities the first two would be −123 and −165.
        for (keys, measured) in [
            ("m=61 r=4 d=4", -97.22),
            ("m=61 r=4 d=6", -139.50),
            ("m=127 r=2 d=6", -352.16),
            ("m=79 r=3 d=7", -250.68),
            ("m=113 r=4 d=8", -381.68),
            ("q=3 m=47 r=3 d=6", -165.43),
        ] {
            let predicted = point(&format!("{keys} c=0")).stray_in_whole_colon().unwrap().log2();
            // It counts strays, and one failure may have several.
            assert!(
                (-0.1..if keys.contains("r=2") { 1.0 } else { 0.5 }).contains(&(predicted - measured)),
                "{keys}: {predicted}"
            );
        }
    }

    #[test]
    fn three_entries_widen_fully_63_times_in_256() {
        assert!((incomplete_widening(2, 3, 2).complement() - 63.0 / 256.0).abs() < 1e-12);
    }

    #[test]
    fn a_sixth_of_the_papers_draws_are_dependent() {
        let law = |draw| rank_law(&ProblemSize { q: 2, m: 40, r: 5, d: 5, c: 1 }, draw, 4);
        // The third element avoids 1 of 29 others, and the fourth avoids 4 of 28.
        assert!((law(Draw::Distinct)[3] - (1.0 - 28.0 / 29.0 * 24.0 / 28.0)).abs() < 1e-12);
        assert!((law(Draw::Replacement)[1] - 31f64.powi(-3)).abs() < 1e-12);
        assert_eq!(law(Draw::Independent), [0.0, 0.0, 0.0, 0.0, 1.0, 0.0]);
    }

    #[test]
    fn the_colon_formula_matches_rollos_simulation() {
        // log₂ of the rates that ROLLO's specification simulated at r = 7 and d = 8.
        for (m, simulated) in [(63, -0.50), (64, -7.01), (65, -14.07), (66, -20.91), (67, -28.19)] {
            let predicted = point(&format!("m={m} r=7 d=8 c=0")).stray_in_whole_colon().unwrap();
            assert!((predicted.log2() - simulated).abs() < 1.2f64.log2(), "m = {m}");
        }
    }
}
