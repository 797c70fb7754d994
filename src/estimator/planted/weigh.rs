//! The second step of a planted design: the factor by which each stratum's failure rate counts.

use super::split::Split;
use crate::code::{CodeParameters, CoreList, Defect};
use crate::estimator::{Basis, Origin, Stratum, degenerate};
use crate::experiment::Point;
use crate::stats::{LogNumber, RandomMatrix, Weight};

/// A listed stratum with its weight.
pub fn weighed(point: &Point, stratum: Stratum) -> Stratum {
    let weight = match stratum.origin {
        Origin::Planted(Defect::Relation) => Weight::exact(degenerate::relation_weight(&point.code)),
        Origin::Planted(stray) => factor_for_strays(point, &stratum).times(among_all_supports(&point.code, stray)),
        Origin::Uniform => factor_for_strays(point, &stratum),
        Origin::Sampled => Weight::exact(LogNumber::ONE),
    };
    let weight_basis = match stratum.origin {
        Origin::Planted(Defect::Stray(witness)) if witness.may_lack_cores() => Basis::Assumed,
        _ => Basis::Proved,
    };
    Stratum { weight, weight_basis, ..stratum }
}

/// The weight of a defect among uniform supports.
pub fn among_all_supports(code: &CodeParameters, defect: Defect) -> Weight {
    let exact = Weight::exact(defect.weight(code));
    match defect {
        Defect::Stray(witness) if witness.cores == CoreList::Stacked => {
            Weight { high: witness.weight_bound(code.q, code.m, code.whole_block()), ..exact }
        }
        _ => exact,
    }
}

/// What turns the weight of a stray among uniform supports into its weight at the codimension of `stratum`.
pub fn factor_for_strays(point: &Point, stratum: &Stratum) -> Weight {
    match Split::of(point) {
        // The rate is conditioned on dim A·E = rd, so the weights are divided by the chance of that.
        Split::AtCodimension(_) => {
            let inverse = |degenerate: LogNumber| LogNumber::ONE / LogNumber::new(degenerate.complement());
            let most = degenerate::relation_weight(&point.code).capped();
            let likely = degenerate::likely_chance(&point.code).min(most);
            Weight { value: inverse(likely), low: LogNumber::ONE, high: inverse(most) }
        }
        // A trial whose syndrome is short is void, so the rate has the chance of a complete one in it.
        Split::CompleteOrShort => Weight::exact(LogNumber::ONE),
        Split::EveryCodimension => {
            let c = stratum.code.c.expect("every stratum but the relation has a codimension");
            Weight::exact(point.syndrome_law().codimension(c))
        }
    }
}

/// What turns the chance of a short syndrome given dim A·E = rd into its chance among all supports. A smaller A·E is
/// easier to span, so the factor lies between the chance of dim A·E = rd and 1.
pub fn factor_for_short_syndromes(point: &Point) -> Weight {
    let law = point.syndrome_law();
    let products = degenerate::product_law(&point.code);
    let short_given = |relations| RandomMatrix { columns: law.columns - relations, ..law }.codimension_at_least(1);
    let short: LogNumber =
        (0..law.columns).map(|relations| products.codimension(relations) * short_given(relations)).sum();
    let low = degenerate::least_chance_of_full_product(&point.code);
    Weight { value: (short.capped() / short_given(0)).max(low).capped(), low, high: LogNumber::ONE }
}
