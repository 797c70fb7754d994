//! The dimensions of a problem, and what follows from them alone.

use crate::cost::{ELIMINATION_SETUP, UnitCosts};

/// c is the codimension of the syndrome space.
#[derive(Clone, Copy, Debug)]
pub struct ProblemSize {
    pub q: usize,
    pub m: usize,
    pub r: usize,
    pub d: usize,
    pub c: usize,
}

impl ProblemSize {
    pub(super) fn unit_costs(&self) -> UnitCosts {
        UnitCosts::of(self.q, self.m)
    }

    /// The seconds for one more colon space (S : V), given that of a hyperplane of V. V has dimension `dim`.
    pub fn colon_seconds(&self, dim: usize) -> f64 {
        /// Each row is multiplied, reduced modulo S and eliminated, in about m additions each.
        const PASSES: i64 = 3;
        /// Writing the multiples of the factor takes as long as this many more.
        const SETUP_PASSES: i64 = 2;
        let rows = self.stray_exponent(dim - 1).max(self.r as i64).min((self.r * self.d).min(self.m) as i64);
        ELIMINATION_SETUP + (PASSES * rows + SETUP_PASSES) as f64 * self.m as f64 * self.unit_costs().addition
    }

    /// The seconds for (S : A) from the start, which takes one inversion and one projection more.
    pub(super) fn whole_colon_seconds(&self) -> f64 {
        2.0 * self.unit_costs().elimination + (1..=self.d).map(|dim| self.colon_seconds(dim)).sum::<f64>()
    }

    /// q^`exponent`
    pub(super) fn power(&self, exponent: i64) -> f64 {
        libm::pow(self.q as f64, exponent as f64)
    }

    /// log_q of how many elements of the field fall into (S : V) by chance, for V of dimension `dim`.
    pub(super) fn stray_exponent(&self, dim: usize) -> i64 {
        let [m, r, d, c, dim] = [self.m, self.r, self.d, self.c, dim].map(|value| value as i64);
        m - dim * (m - r * d + c)
    }

    /// The same for the elements of E alone.
    pub(super) fn genuine_exponent(&self, dim: usize) -> i64 {
        self.r as i64 - (dim * self.c) as i64
    }
}
