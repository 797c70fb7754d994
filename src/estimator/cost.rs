//! What the trials of a point's strata cost.

use super::{Design, Origin, Stratum};
use crate::code::Defect;
use crate::cost::{Cost, UnitCosts};
use crate::decoder::ProblemSize;
use crate::experiment::{Invalid, Point, cost_without_planting};
use crate::version::StreamVersion;

/// What a trial of the point's dearest stratum costs, or why it is too much.
pub fn trial_cost(point: &Point) -> Result<Cost, Invalid> {
    let strata = Design::under(point, StreamVersion::LATEST.rules()).strata;
    let deepest = strata.iter().filter_map(|stratum| stratum.code.c).max().unwrap_or(0);
    let planting = strata.iter().map(|stratum| planting_cost(point, stratum)).fold(Cost::default(), Cost::max);
    Ok(cost_without_planting(point, deepest)? + planting)
}

/// The cost of finding eigenvalues, and of counting the strays after a failure.
fn planting_cost(point: &Point, stratum: &Stratum) -> Cost {
    let Origin::Planted(Defect::Stray(witness)) = stratum.origin else { return Cost::default() };
    let size @ ProblemSize { q, m, d, .. } = point.size(0);
    let roots = (m * d * d) as f64 * UnitCosts::of(q, m).product;
    let spaces = point.code.whole_block().stray_search_size(q, m, witness.order);
    Cost::time(roots + spaces * size.colon_seconds(witness.order))
}
