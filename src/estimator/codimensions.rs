//! Splitting instances by the codimension of S in A·E, given dim A·E = rd and a uniform syndrome.

use super::syndrome::SyndromeLaw;
use super::{Origin, Stratum, Term, TermKind, degenerate};
use crate::code::{CodeParameters, Defect, Sampler};
use crate::decoder::Guarantee;
use crate::experiment::Point;
use crate::stats::{LogNumber, Proof, Weight};

/// Instances that weigh less than this share of those that matter are not run.
pub const NEGLIGIBLE_SHARE: f64 = 1e-9;
/// So many codimensions are run, however little the later ones weigh.
pub const FEWEST_CODIMENSIONS: usize = 3;

/// A stratum for each of the least codimensions.
pub struct Codimensions {
    pub strata: Vec<Stratum>,
    pub first_not_run: usize,
}

/// The codimensions from the least, until those left are negligible beside all but that one. Each weighs its chance
/// times `factor`.
pub fn notable(point: &Point, factor: Weight) -> Codimensions {
    let law = point.syndrome_law();
    let first = law.least_codimension();
    let negligible = law.codimension_at_least(first + 1) * LogNumber::new(NEGLIGIBLE_SHARE);
    let is_last = |c: &usize| law.codimension_at_least(c + 1) < negligible;
    let last = (first + FEWEST_CODIMENSIONS - 1..law.columns).find(is_last).unwrap_or(law.columns);
    let stratum = |c| Stratum {
        weight: factor.times(Weight::exact(law.codimension(c))),
        proof: Proof { floor: certain_failure_at(point, c), ..Proof::NONE },
        ..Stratum::new(CodeParameters { c: Some(c), ..point.code }, Origin::Sampled)
    };
    Codimensions { strata: (first..=last).map(stratum).collect(), first_not_run: last + 1 }
}

/// What the codimensions from `first` on add to the upper bound. `None` where the union bound covers them.
pub fn term_from(point: &Point, first: usize) -> Option<Term> {
    let basis = SyndromeLaw::of(point).basis_of_short_syndromes()?;
    Some(Term::new(TermKind::HighCodimensions, basis, point.syndrome_law().codimension_at_least(first)))
}

/// The chance that the decoder must fail, given this codimension.
pub fn certain_failure_at(point: &Point, c: usize) -> LogNumber {
    match point.settings.guarantee(&point.size(c)) {
        // One block's stray could stand in for what another has lost.
        Guarantee::AlwaysFails if point.code.has_blocks() => {
            LogNumber::ONE.minus(Defect::block_strays(&point.code).map(|defect| defect.weight(&point.code)).sum())
        }
        Guarantee::AlwaysFails => LogNumber::ONE,
        _ => LogNumber::ZERO,
    }
}

/// The chance of a codimension from `first` on at which the decoder must fail. It then does at every higher one.
pub fn certain_failures_from(point: &Point, first: usize) -> LogNumber {
    let mut codimensions = first..=first.max(point.code.d.total());
    let hopeless = codimensions.find(|&c| certain_failure_at(point, c) > LogNumber::ZERO);
    hopeless.map_or(LogNumber::ZERO, |c| certain_failure_at(point, c) * point.syndrome_law().codimension_at_least(c))
}

/// The chance that a uniform syndrome is so short that the decoder must fail, given dim A·E = rd.
pub fn certain_failures(point: &Point) -> LogNumber {
    match point.code.c {
        Some(c) => certain_failure_at(point, c),
        None => certain_failures_from(point, 0),
    }
}

/// A lower bound on a point's failure rate that takes next to no time: its certain failures, among all supports.
pub fn least_failure_rate(point: &Point) -> LogNumber {
    let code = &point.code;
    let follows_model = code.sampler == Sampler::Syndrome || code.has_uniform_syndrome();
    match code.c {
        Some(_) => certain_failures(point),
        None if follows_model && code.m >= code.rd() => {
            degenerate::least_chance_of_full_product(code) * certain_failures(point)
        }
        None => LogNumber::ZERO,
    }
}
