//! Failure rates from formulas, where one applies. They are heuristics, never part of an estimate. "Predictions" in
//! docs/statistics.md describes each.

use super::Tally;
use crate::algebra::{Draw, subspace_count};
use crate::code::{Block, CodeParameters, CoreList, Support, Witness};
use crate::decoder::{Guarantee, ProblemSize, Rounds};
use crate::experiment::{Point, Recover};
use crate::stats::{LogNumber, RandomMatrix};

/// The formula for rounds knows nothing of running out of steps, so it is withheld past this share.
const MOST_EXHAUSTED: f64 = 0.01;
/// With this many equations beyond its n unknowns, an error is nearly always determined by its support.
const SPARE_EQUATIONS: usize = 20;

/// The prediction for a point whose trials so far are `tally`.
pub fn predicted_failure(point: &Point, tally: &Tally) -> Option<LogNumber> {
    let code = &point.code;
    if let Some(c) = code.c {
        return predicted_failure_at(point, c, tally);
    }
    if code.m < code.rd() || !code.has_syndrome_model() {
        return None;
    }
    let short_syndrome = (point.settings.decoder.about().short_syndrome)(&point.settings.options, code)?;
    Some(short_syndrome.or(predicted_failure_at(point, 0, tally)?))
}

/// The prediction for the instances of codimension `c`, whose trials so far are `tally`.
pub fn predicted_failure_at(point: &Point, c: usize, tally: &Tally) -> Option<LogNumber> {
    let size = point.size(c);
    let code = &point.code;
    // No formula here covers an error that its support does not determine.
    let may_be_ambiguous = point.recover == Recover::Error && code.checks() * size.d < code.n + SPARE_EQUATIONS;
    if may_be_ambiguous || point.settings.decoder.is_external() {
        None
    } else if point.settings.guarantee(&size) == Guarantee::AlwaysFails {
        Some(LogNumber::ONE)
    } else if code.family.support == Support::Powers {
        stray_among_powers(point).filter(|_| c == 0)
    } else if let Some(rounds) = point.settings.rounds(&size) {
        stray_in_some_round(code, &size, rounds, tally)
    } else if c == 0 {
        stray_in_whole_colon(code)
    } else {
        None
    }
}

/// The least m at which (A·E : A) can be as small as the decoder needs: that space has at least m − d·(m − rd) dimensions.
pub fn least_degree(point: &Point) -> Option<usize> {
    let code = &point.code;
    let dim = code.r.total() + point.settings.decoder.about().spare_dimensions?;
    code.d.iter().filter(|&d| d > 1).map(|d| (d * code.rd()).saturating_sub(dim).div_ceil(d - 1)).max()
}

/// q^(−(d−1)(m−rd−r)) / (q − 1), which ROLLO gives for its decoder at codimension 0.
pub fn rollo_formula(code: &CodeParameters) -> LogNumber {
    let Block { r, d } = code.whole_block();
    let exponent = (d - 1) as f64 * ((r * d + r) as f64 - code.m as f64);
    LogNumber::power(code.q, exponent).capped() / LogNumber::new(code.q as f64 - 1.0)
}

/// The chance that (A·E : A) ≠ E for some block, taking its d(m − rd) conditions on the m − r dimensions beyond E
/// as uniform. When small, that is ROLLO's formula. The higher multiplicities come on top.
fn stray_in_whole_colon(code: &CodeParameters) -> Option<LogNumber> {
    let CodeParameters { q, m, .. } = *code;
    let in_block =
        |Block { r, d }| RandomMatrix { q, rows: d * (m - code.rd()), columns: m - r }.codimension_at_least(1);
    let simple = code.blocks().map(in_block).reduce(LogNumber::or);
    match code.whole_block() {
        _ if code.has_blocks() => simple,
        Block { d: 1, .. } => Some(LogNumber::ZERO),
        // Here A·E is a multiple of A, which is far from uniform.
        Block { r: 1, .. } => None,
        Block { d, .. } => Some(with_multiples(simple?, multiple_strays(code, d))),
    }
}

/// About how often there is a stray of this order whose multiplicity is above 1.
fn multiple_strays(code: &CodeParameters, order: usize) -> LogNumber {
    let expected = |witness: Witness| witness.expected_strays(code.q, code.m, code.whole_block());
    Witness::all(order, CoreList::Stacked).skip(1).map(expected).sum::<LogNumber>().capped()
}

/// The chance that one of a trial's rounds adds a stray, at the mean number of rounds that `tally` has.
fn stray_in_some_round(code: &CodeParameters, size: &ProblemSize, rounds: Rounds, tally: &Tally) -> Option<LogNumber> {
    let for_one_space = |rank| multiple_strays(code, rank) / LogNumber::new(subspace_count(size.q, size.d, rank));
    let multiple = over_ranks(size, rounds, |rank| for_one_space(rank) * reaches_s(size, rank));
    let per_round = with_multiples(stray_in_round(size, rounds), multiple);
    let applies = tally.exhausted as f64 <= MOST_EXHAUSTED * tally.trials as f64;
    tally.mean_steps().filter(|&count| applies && count >= 1.0).map(|count| per_round.in_tries(count))
}

/// With A = ⟨1, …, x^(d−1)⟩, the chance that the products of E by the powers of x which the decoder needs are dependent.
fn stray_among_powers(point: &Point) -> Option<LogNumber> {
    let size @ ProblemSize { q, m, r, .. } = point.size(0);
    let powers = (point.settings.decoder.about().dependent_powers)(&point.settings.options, &size)?;
    (r > 1).then(|| RandomMatrix { q, rows: m, columns: r * powers }.codimension_at_least(1))
}

/// A term far below a heuristic's own error would only add digits that mean nothing.
fn with_multiples(simple: LogNumber, multiple: LogNumber) -> LogNumber {
    const NEGLIGIBLE_SHARE: f64 = 1e-3;
    if multiple < simple * LogNumber::new(NEGLIGIBLE_SHARE) { simple } else { simple.or(multiple) }
}

/// The paper's Proposition 2, with the rank of the draw in place of t, averaged over that rank.
///
/// The proposition counts the x with x·V ⊆ A·E. Here they are counted by lines, and only if x + E has an
/// element with x·V ⊆ S, which is rank·c more conditions on its r coordinates.
pub fn stray_in_round(size: &ProblemSize, rounds: Rounds) -> LogNumber {
    let &ProblemSize { q, m, r, d, .. } = size;
    over_ranks(size, rounds, |rank| {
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
fn over_ranks(size: &ProblemSize, Rounds { t, draw }: Rounds, at_rank: impl Fn(usize) -> LogNumber) -> LogNumber {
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
            let predicted = stray_in_whole_colon(&point(&format!("{keys} c=0")).code).unwrap().log2();
            // It counts strays, and one failure may have several.
            assert!(
                (-0.1..if keys.contains("r=2") { 1.0 } else { 0.5 }).contains(&(predicted - measured)),
                "{keys}: {predicted}"
            );
        }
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
            let predicted = stray_in_whole_colon(&point(&format!("m={m} r=7 d=8 c=0")).code).unwrap();
            assert!((predicted.log2() - simulated).abs() < 1.2f64.log2(), "m = {m}");
        }
    }
}
