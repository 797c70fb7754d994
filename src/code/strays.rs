//! Counting strays: the x outside E with x·V ⊆ A·E, for a subspace V of A. The order of one is dim V.

use super::{Block, CodeParameters, Supports};
use crate::algebra::{Colons, Field, Subspace, subspace_count};

/// The strays of one pair of supports. With blocks, the one order is the total d, and a stray is one of any whole Aⱼ,
/// outside Eⱼ.
pub struct Strays<F: Field> {
    field: F,
    blocks: Vec<BlockColons<F>>,
}

/// The colon spaces of all the products by the subspaces of one block's A. Each holds that block's E.
struct BlockColons<F: Field> {
    d: usize,
    error: Subspace<F::Element>,
    colons: Colons<F>,
}

impl<F: Field> Strays<F> {
    pub fn new(field: &F, code: &CodeParameters) -> Self {
        let of_block = |Block { d, .. }| BlockColons { d, error: Subspace::default(), colons: Colons::new(field, d) };
        Self { field: field.clone(), blocks: code.blocks().map(of_block).collect() }
    }

    /// Prepares to count the strays of these supports.
    pub fn set(&mut self, supports: &Supports<F>) {
        let products = supports.product_space(&self.field);
        for ((block, a), e) in self.blocks.iter_mut().zip(&supports.parity).zip(&supports.error) {
            block.colons.set(&products, a);
            block.error.clone_from(e);
        }
    }

    pub fn exist(&mut self, order: usize) -> bool {
        self.excess_dimensions(order).any(|excess| excess > 0)
    }

    /// The number of pairs of a V of dimension `order` and a line of (A·E : V) / E.
    pub fn count(&mut self, order: usize) -> f64 {
        let q = self.field.q();
        self.excess_dimensions(order).filter(|&excess| excess > 0).map(|excess| subspace_count(q, excess, 1)).sum()
    }

    /// dim (A·E : V) − r, for at least every V of dimension `order` that has a stray.
    fn excess_dimensions(&mut self, order: usize) -> impl Iterator<Item = usize> {
        self.blocks.iter_mut().flat_map(move |block| {
            let mut walk = block.colons.by_all(order.min(block.d), &block.error);
            std::iter::from_fn(move || walk.advance().map(|visit| visit.basis.len()))
        })
    }
}

impl Block {
    /// About how many colon spaces a search for strays of this order takes at most. It decides which orders are planted,
    /// and so is part of the stream version.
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
