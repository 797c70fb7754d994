//! The dimensions of a problem, and what follows from them alone.

use crate::algebra::{subspace_count, tests_lines};
use crate::cost::{Cost, ELIMINATION_SETUP, UnitCosts};

/// The dimensions of a problem, with c the codimension of its syndrome space.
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
        let unit = self.unit_costs();
        let rows = self.colon_dim(dim - 1);
        // Each row is multiplied and reduced modulo S, and then meets about half of the others.
        ELIMINATION_SETUP / 2.0 + rows * (unit.shared_product + rows * unit.addition / 2.0)
    }

    /// About the dimension of (S : V) for a V of dimension `dim`, where that space is not zero.
    fn colon_dim(&self, dim: usize) -> f64 {
        let dim_of_s = (self.r * self.d - self.c).min(self.m);
        (self.colon_exponent(dim).min(dim_of_s as i64)).max(1) as f64
    }

    /// log_q of how many elements (S : V) has on average, for a V of dimension `dim`.
    fn colon_exponent(&self, dim: usize) -> i64 {
        self.stray_exponent(dim).max(self.genuine_exponent(dim))
    }

    /// The cost of the walk over the V of dimension `dim`, if it ends after `most_spaces` of them.
    pub(super) fn walk_cost(&self, dim: usize, most_spaces: f64) -> Cost {
        let unit = self.unit_costs();
        let codim = self.d - dim;
        let share = (most_spaces / subspace_count(self.q, self.d, dim)).min(1.0);
        let mut cost = Cost::default();
        let mut share_alive = 1.0;
        for rows in 1..=dim {
            // A walk that ends early has met only small leads, and those have few free digits.
            let all_starts = subspace_count(self.q, codim + rows, rows);
            let starts = (all_starts * libm::pow(share, rows as f64 / dim as f64) * share_alive).max(1.0);
            let lines = self.power(self.colon_exponent(rows)) / (self.q - 1) as f64;
            let live_starts = starts * (lines / share_alive).min(1.0);
            cost.seconds += starts * self.colon_seconds(rows);
            share_alive = share_alive.min(lines);
            if rows < dim && tests_lines(lines as u64, self.power(codim as i64) as u64) {
                let residues = self.colon_dim(rows) * self.d as f64 * unit.shared_product;
                let rank = ELIMINATION_SETUP / 4.0 + (self.d * self.d) as f64 * unit.addition;
                cost.seconds += live_starts * (residues + lines.max(1.0) * rank);
                break;
            } else if rows < dim {
                cost.bytes += live_starts * self.colon_dim(rows) * unit.element_bytes;
            }
        }
        cost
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

    /// log_q of how many elements of E lie in (S : V), for V of dimension `dim`.
    pub(super) fn genuine_exponent(&self, dim: usize) -> i64 {
        self.r as i64 - (dim * self.c) as i64
    }
}
