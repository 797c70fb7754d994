//! Counting strays: the x outside E with x·V ⊆ A·E, for a subspace V of A. The order of one is dim V.

use std::ops::ControlFlow;

use super::{Block, CodeParameters, Supports};
use crate::algebra::{Colons, Field, next_echelon_rows, subspace_count};

/// With blocks, the one order is the total d, and a stray is one of any whole Aⱼ, outside Eⱼ.
pub struct Strays<F: Field> {
    field: F,
    /// Each with its colon spaces of all the products.
    blocks: Vec<(Block, Colons<F>)>,
}

impl<F: Field> Strays<F> {
    pub fn new(field: &F, code: &CodeParameters) -> Self {
        Self { field: field.clone(), blocks: code.blocks().map(|block| (block, Colons::new(field, block.d))).collect() }
    }

    /// Turns to these supports.
    pub fn set(&mut self, supports: &Supports<F>) {
        let products = supports.product_space(&self.field);
        self.blocks.iter_mut().zip(&supports.parity).for_each(|((_, colons), a)| colons.set(&products, a));
    }

    pub fn exist(&mut self, order: usize) -> bool {
        self.visit_all(order, &mut |_| ControlFlow::Break(())).is_break()
    }

    /// The number of pairs of a V of dimension `order` and a line of (A·E : V) / E.
    pub fn count(&mut self, order: usize) -> f64 {
        let (q, mut pairs) = (self.field.q(), 0.0);
        let _ = self.visit_all(order, &mut |excess| {
            pairs += subspace_count(q, excess, 1);
            ControlFlow::Continue(())
        });
        pairs
    }

    fn visit_all(&mut self, order: usize, visit: Visitor) -> ControlFlow<()> {
        let q = self.field.q();
        self.blocks
            .iter_mut()
            .try_for_each(|(block, colons)| search(q, *block, colons, &mut Vec::new(), order.min(block.d), visit))
    }
}

type Visitor<'a> = &'a mut dyn FnMut(usize) -> ControlFlow<()>;

/// Visits dim (A·E : V) − r for each V of dimension `order` that has a stray, and whose echelon basis starts
/// with `rows`. A start without a stray rules out all that could follow it.
fn search<F: Field>(
    q: usize,
    block: Block,
    colons: &mut Colons<F>,
    rows: &mut Vec<F::Element>,
    order: usize,
    visit: Visitor,
) -> ControlFlow<()> {
    for row in next_echelon_rows(q, rows, block.d + 1 + rows.len() - order) {
        rows.push(row);
        match colons.by_echelon(rows).len() - block.r {
            0 => {}
            excess if rows.len() == order => visit(excess)?,
            _ => search(q, block, colons, rows, order, visit)?,
        }
        rows.pop();
    }
    ControlFlow::Continue(())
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
