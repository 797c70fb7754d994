//! Counting strays: the x outside E with x·V ⊆ A·E, for a subspace V of A. The order of one is dim V.

use std::ops::ControlFlow;

use super::{Block, Supports};
use crate::algebra::{Colons, Field, next_echelon_rows, subspace_count};

pub struct Strays<F: Field> {
    field: F,
    block: Block,
    colons: Colons<F>,
}

impl<F: Field> Strays<F> {
    pub fn new(field: &F, block: Block) -> Self {
        Self { field: field.clone(), block, colons: Colons::new(field, block.d) }
    }

    /// Turns to these supports, which have one block.
    pub fn set(&mut self, supports: &Supports<F>) {
        self.colons.set(&supports.product_space(&self.field), &supports.parity[0]);
    }

    pub fn exist(&mut self, order: usize) -> bool {
        self.search(&mut Vec::new(), order, &mut |_| ControlFlow::Break(())).is_break()
    }

    /// The number of pairs of a V of dimension `order` and a line of (A·E : V) / E.
    pub fn count(&mut self, order: usize) -> f64 {
        let (q, mut pairs) = (self.field.q(), 0.0);
        let _ = self.search(&mut Vec::new(), order, &mut |excess| {
            pairs += subspace_count(q, excess, 1);
            ControlFlow::Continue(())
        });
        pairs
    }

    /// Visits dim (A·E : V) − r for each V of dimension `order` that has a stray, and whose echelon basis starts
    /// with `rows`. A start without a stray rules out all that could follow it.
    fn search(
        &mut self,
        rows: &mut Vec<F::Element>,
        order: usize,
        visit: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        for row in next_echelon_rows(self.field.q(), rows, self.block.d + 1 + rows.len() - order) {
            rows.push(row);
            match self.colons.by_echelon(rows).len() - self.block.r {
                0 => {}
                excess if rows.len() == order => visit(excess)?,
                _ => self.search(rows, order, visit)?,
            }
            rows.pop();
        }
        ControlFlow::Continue(())
    }
}

impl Block {
    /// About how many colon spaces one search for strays of this order visits.
    pub fn stray_search_size(self, q: usize, m: usize, order: usize) -> f64 {
        let Self { r, d } = self;
        let share_with_strays = |dim: usize| libm::pow(q as f64, (m - r) as f64 - (dim * (m - r * d)) as f64).min(1.0);
        // Each start of the planted V is also followed up.
        let beside_planted = subspace_count(q, d - order + 1, 1);
        (1..=order)
            .map(|dim| subspace_count(q, d - order + dim, dim) * share_with_strays(dim - 1) + beside_planted)
            .sum()
    }
}
