//! What the trials of a point's strata cost.

use super::{Origin, Stratum};
use crate::code::Defect;
use crate::cost::{Cost, UnitCosts};
use crate::decoder::ProblemSize;
use crate::experiment::{Invalid, Point, StreamVersion};

impl Point {
    /// What a slow trial costs, or why it is too much.
    pub fn trial_cost(&self) -> Result<Cost, Invalid> {
        let strata = self.design(StreamVersion::LATEST).strata;
        let deepest = strata.iter().filter_map(|stratum| stratum.code.c).max().unwrap_or(0);
        let planting = strata.iter().map(|stratum| self.planting_cost(stratum)).fold(Cost::default(), Cost::max);
        Ok(self.cost_down_to(deepest)? + planting)
    }

    /// Finding eigenvalues, and counting the strays after a failure.
    fn planting_cost(&self, stratum: &Stratum) -> Cost {
        let Origin::Planted(Defect::Stray(witness)) = stratum.origin else { return Cost::default() };
        let size @ ProblemSize { q, m, d, .. } = self.size(0);
        let roots = (m * d * d) as f64 * UnitCosts::of(q, m).product;
        Cost::time(roots + self.block().stray_search_size(q, m, witness.order) * size.colon_seconds(witness.order))
    }
}
