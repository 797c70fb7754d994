//! The strata of a stratified point: its instances, sorted by the codimension of their syndrome space.
//!
//! With K strata, trial i belongs to stratum i mod K, so that more trials extend every stratum alike.

use std::ops::RangeInclusive;

use super::{Estimator, Point};
use crate::code::Shape;
use crate::stats::{Chance, RandomMatrix};

/// Strata are run until those left weigh less than this share of all the strata but the first.
const UNRUN_SHARE: f64 = 1e-9;
const FEWEST_STRATA: usize = 3;

impl Point {
    /// The law of the syndrome's coordinates, given dim A·E = rd.
    pub fn syndrome_law(&self) -> RandomMatrix {
        RandomMatrix { q: self.shape.q, rows: self.shape.checks(), columns: self.shape.rd() }
    }

    /// The codimensions that are simulated, if the point is stratified. They are part of the stream version.
    pub fn strata(&self) -> Option<RangeInclusive<usize>> {
        (self.estimator == Estimator::Stratified).then(|| {
            let law = self.syndrome_law();
            let first = law.least_codimension();
            let negligible = law.codimension_at_least(first + 1) * Chance::new(UNRUN_SHARE);
            let is_last = |c: &usize| law.codimension_at_least(c + 1) < negligible;
            first..=(first + FEWEST_STRATA - 1..law.columns).find(is_last).unwrap_or(law.columns)
        })
    }

    /// The shape of the instances of each stratum. A plain point has one.
    pub fn shapes(&self) -> Vec<Shape> {
        match self.strata() {
            Some(strata) => strata.map(|c| Shape { c: Some(c), ..self.shape }).collect(),
            None => vec![self.shape],
        }
    }
}
