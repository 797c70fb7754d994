//! Supports with a rare defect, and how often each defect occurs by itself. docs/planted.md has the method.
//!
//! The order of the draws is part of the stream version.

mod block_stray;
mod cores;
mod counting;
mod special_errors;
mod witness;

use super::{CodeParameters, Supports};
use crate::algebra::{Field, Subspace, Vector, random_solution};
use crate::random::Stream;
use crate::stats::LogNumber;

pub use block_stray::weight_of_own_cores;
pub use cores::CoreList;
use counting::{log2_independent, log2_power};
pub use special_errors::SpecialErrors;
pub use witness::{Planted, Witness};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Defect {
    /// Some x outside E has x·V ⊆ A·E, for a subspace V of A.
    Stray(Witness),
    /// Some x outside the E of the block with this index has x·Aⱼ ⊆ Σ Aᵢ·Eᵢ.
    BlockStray(usize),
    /// The products of A and E are dependent.
    Relation,
}

impl<F: Field> Supports<F> {
    /// Draws supports with the defect, unless the draw is void. Only a `BlockStray` goes with blocks.
    pub fn plant(&mut self, field: &F, defect: Defect, code: &CodeParameters, stream: &mut Stream) -> Option<Planted> {
        let a = &mut self.parity[0];
        let e = &mut self.error[0];
        let block = code.block(0);
        let mut planted = Planted { representations: 1.0 };
        match defect {
            Defect::Stray(witness) => {
                e.set_random(field, stream, block.r);
                planted = witness.plant(field, a, e, block, stream)?;
            }
            Defect::BlockStray(index) => block_stray::plant(field, self, code, index, stream)?,
            Defect::Relation => {
                a.set_random(field, stream, block.d);
                e.set_span(field, draw_related_basis(field, a, block.r, stream));
            }
        }
        self.multiply(field);
        let mut spaces = self.parity.iter().zip(&self.error).zip(code.blocks());
        spaces.all(|((a, e), block)| (a.dim(), e.dim()) == (block.d, block.r)).then_some(planted)
    }
}

/// A uniform β with Σ a_b·β_b = 0, for uniform a_b in A that are not all zero.
fn draw_related_basis<F: Field>(field: &F, a: &Subspace<F::Element>, r: usize, stream: &mut Stream) -> Vec<F::Element> {
    loop {
        let factors: Vec<_> = (0..r).map(|_| a.random_element(field, stream)).collect();
        if !factors.iter().all(Vector::is_zero) {
            return random_solution(field, &[factors], stream).0;
        }
    }
}

impl Defect {
    /// The stray of each block of a code.
    pub fn block_strays(code: &CodeParameters) -> impl Iterator<Item = Self> + use<> {
        (0..code.r.count()).map(Self::BlockStray)
    }

    /// The mean number of such defects in uniform supports, over the chance that planting one is not void.
    pub fn weight(self, code: &CodeParameters) -> LogNumber {
        let CodeParameters { q, m, .. } = *code;
        match self {
            Self::Stray(witness) => witness.weight(q, m, code.block(0)),
            Self::BlockStray(index) => block_stray::weight(code, code.block(index)),
            Self::Relation => {
                let r = code.r.iter().max().expect("there is a block");
                let relations = log2_independent(q, code.rd(), 1) - libm::log2(q as f64 - 1.0);
                LogNumber::from_log2(relations + log2_power(q, m * (r - 1)) - log2_independent(q, m, r))
            }
        }
    }
}
