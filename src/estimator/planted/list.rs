//! The first step of a planted design: which kinds of instance get a stratum.

use super::split::Split;
use crate::code::{CodeParameters, CoreList, Defect, Witness};
use crate::decoder::Guarantee;
use crate::estimator::{Origin, Stratum, degenerate};
use crate::experiment::Point;
use crate::stats::LogNumber;
use crate::version::StreamRules;

/// An order is planted only if uniform supports have fewer of its strays than this, on average. Commoner ones are
/// simply met.
const MOST_STRAYS: f64 = 2.0;
/// An order is not planted if counting its strays would take more colon spaces than this.
const MOST_COLON_SPACES: f64 = 300_000.0;

/// The strata of one codimension, without weights or proofs: first the instances that have no planted stray, and then
/// the strays from the least order up.
pub fn at_codimension(point: &Point, c: usize, rules: StreamRules) -> Vec<Stratum> {
    let whole = match Split::of(point) {
        Split::AtCodimension(_) => Stratum::new(point.code, Origin::Sampled),
        Split::CompleteOrShort => {
            Stratum { needs_complete_syndrome: true, ..Stratum::new(point.code, Origin::Sampled) }
        }
        Split::EveryCodimension => Stratum::new(CodeParameters { c: Some(c), ..point.code }, Origin::Uniform),
    };
    let least_order = least_planted_order(point, c);
    let planted = |defect: Defect| {
        let excluded_order = match defect {
            Defect::Stray(Witness { order, .. }) if order < point.code.d.total() => Some(order + 1),
            _ => None,
        };
        Stratum { origin: Origin::Planted(defect), excluded_order, ..whole }
    };
    let rest = Stratum { excluded_order: least_order, ..whole };
    let strays = least_order.map_or_else(Vec::new, |order| strays_from(&point.code, order, rules));
    std::iter::once(rest).chain(strays.into_iter().map(planted)).collect()
}

/// The stratum of the degenerate products, if there can be any and a relation can be planted.
pub fn relation(point: &Point) -> Option<Stratum> {
    let can_be_planted = !point.code.has_blocks() && degenerate::relation_weight(&point.code) > LogNumber::ZERO;
    can_be_planted.then(|| Stratum::new(point.code, Origin::Planted(Defect::Relation)))
}

/// The strays of every order from `least_order` to d. With blocks, the one order is the total d.
pub fn strays_from(code: &CodeParameters, least_order: usize, rules: StreamRules) -> Vec<Defect> {
    if code.has_blocks() {
        return Defect::block_strays(code).collect();
    }
    let cores = if rules.plants_stacked_cores { CoreList::Stacked } else { CoreList::Diagonal };
    (least_order..=code.d.total()).flat_map(|order| Witness::all(order, cores)).map(Defect::Stray).collect()
}

/// The orders from this one to d can mislead the decoder at codimension `c`, and can all be planted.
fn least_planted_order(point: &Point, c: usize) -> Option<usize> {
    let least_misleading = match point.settings.guarantee(&point.size(c)) {
        Guarantee::AlwaysFails => return None,
        Guarantee::None => 1,
        Guarantee::MisledOnlyBy { order, .. } | Guarantee::Exactly { order, .. } => order,
    };
    (least_misleading..=point.code.d.total()).rev().take_while(|&order| can_plant(&point.code, order)).last()
}

fn can_plant(code: &CodeParameters, order: usize) -> bool {
    let block = code.whole_block();
    let is_rare = |strays: LogNumber| strays < LogNumber::new(MOST_STRAYS);
    if code.has_blocks() {
        let has_line = code.d.iter().any(|d| d == 1);
        return order == block.d && !has_line && Defect::block_strays(code).all(|defect| is_rare(defect.weight(code)));
    }
    // Multiplicity 1 has no core, so it is the same in either list.
    let simple = Witness { order, multiplicity: 1, cores: CoreList::Stacked };
    block.d > 1
        && is_rare(simple.expected_strays(code.q, code.m, block))
        && block.stray_search_size(code.q, code.m, order) <= MOST_COLON_SPACES
}
