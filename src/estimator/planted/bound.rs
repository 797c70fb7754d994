//! The third step of a planted design: what is proven of each stratum's failure rate. "Proofs" in docs/planted.md has
//! the arguments.

use super::{list, weigh};
use crate::code::{CodeParameters, CoreList, Defect, SpecialErrors, Witness};
use crate::decoder::Guarantee;
use crate::estimator::{Basis, Origin, Stratum, codimensions, degenerate};
use crate::experiment::{Point, Recover};
use crate::stats::{LogNumber, Proof};
use crate::version::StreamRules;

/// For each order from 0 to d, a bound on the chance that uniform supports have a stray of that order.
pub struct StrayBounds(Vec<LogNumber>);

impl StrayBounds {
    pub fn of_planted_families(code: &CodeParameters) -> Self {
        let weight = |witness: Witness| witness.weight_bound(code.q, code.m, code.whole_block());
        let of_order = |order| Witness::all(order, CoreList::Stacked).map(weight).sum::<LogNumber>().capped();
        Self((0..=code.d.total()).map(of_order).collect())
    }

    /// The same with the strays that need a special E, which no family plants.
    pub fn with_special_errors(&self, code: &CodeParameters) -> Self {
        let widen = |(order, &planted): (usize, &LogNumber)| {
            let SpecialErrors { subfield, progression } =
                SpecialErrors::of_order(code.q, code.m, code.whole_block(), order);
            (planted + subfield + progression).capped()
        };
        Self(self.0.iter().enumerate().map(widen).collect())
    }
}

/// A proof at one codimension: the decoder fails only with a stray, or else with a small chance of its own.
pub struct Risks {
    pub strays: LogNumber,
    pub otherwise: LogNumber,
}

impl Risks {
    /// `None` without a proof. No proof has blocks in it, or reaches from the support to the error.
    pub fn at(point: &Point, c: usize, strays: &StrayBounds) -> Option<Self> {
        let (Guarantee::MisledOnlyBy { order, otherwise } | Guarantee::Exactly { order, otherwise }) =
            point.settings.guarantee(&point.size(c))
        else {
            return None;
        };
        (point.recover == Recover::Support && !point.code.has_blocks())
            .then(|| Self { strays: strays.0[order], otherwise })
    }
}

/// A weighed stratum with its proof.
pub fn bounded(point: &Point, stratum: Stratum, rules: StreamRules, strays: &StrayBounds) -> Stratum {
    let (proof, proof_basis) = match stratum.origin {
        Origin::Planted(Defect::Relation) => {
            let ceiling = degenerate::ceiling(point, strays) / stratum.weight.value;
            let basis = if ceiling < LogNumber::ONE { Basis::Assumed } else { Basis::Proved };
            (Proof { ceiling, ..Proof::NONE }, basis)
        }
        Origin::Planted(_) => (Proof::NONE, Basis::Proved),
        Origin::Sampled | Origin::Uniform => proof_of_rest(point, &stratum, rules, strays),
    };
    Stratum { proof, proof_basis, ..stratum }
}

/// The proof for the instances of one codimension that have no planted stray.
fn proof_of_rest(point: &Point, rest: &Stratum, rules: StreamRules, strays: &StrayBounds) -> (Proof, Basis) {
    let c = rest.codimension().expect("every stratum but the relation has a codimension");
    let (order, without_strays) = match point.settings.guarantee(&point.size(c)) {
        Guarantee::None => return (Proof::NONE, Basis::Proved),
        Guarantee::AlwaysFails => return (proof_of_certain_failure(point, rest, c), Basis::Proved),
        Guarantee::MisledOnlyBy { order, otherwise } => (order, Proof { ceiling: otherwise, ..Proof::NONE }),
        Guarantee::Exactly { order, otherwise } => (order, Proof { floor: otherwise, ceiling: otherwise }),
    };
    // With d = 1 there are no strays.
    let excludes_every_stray = point.code.d.total() == 1 || rest.excluded_order == Some(order);
    if excludes_every_stray && point.recover == Recover::Support {
        let floor = without_strays.floor * least_share_without_defect(&point.code, rest, rules);
        return (Proof { floor, ..without_strays }, Basis::Proved);
    }
    // Strays that are not planted may still be rare. Their weight holds if the known families are all.
    let Some(risks) = Risks::at(point, c, strays).filter(|_| rules.bounds_unplanted_strays) else {
        return (Proof::NONE, Basis::Proved);
    };
    let scale = weigh::factor_for_strays(point, rest).high / rest.weight.value;
    let ceiling = (risks.strays * scale + risks.otherwise).capped();
    (Proof { ceiling, ..Proof::NONE }, if ceiling < LogNumber::ONE { Basis::Assumed } else { Basis::Proved })
}

fn proof_of_certain_failure(point: &Point, rest: &Stratum, c: usize) -> Proof {
    let share_not_void = match rest.origin {
        Origin::Uniform => degenerate::least_chance_of_full_product(&point.code),
        _ => LogNumber::ONE,
    };
    Proof { floor: codimensions::certain_failure_at(point, c) * share_not_void, ..Proof::NONE }
}

/// Instances with a defect are among the trials of the rest, and never count there. At least this share has none.
fn least_share_without_defect(code: &CodeParameters, rest: &Stratum, rules: StreamRules) -> LogNumber {
    let strays = rest.excluded_order.map_or_else(Vec::new, |order| list::strays_from(code, order, rules));
    let defects = strays.into_iter().chain([Defect::Relation]);
    LogNumber::ONE.minus(defects.map(|defect| weigh::among_all_supports(code, defect).high).sum())
}
