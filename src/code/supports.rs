//! The spaces A and E of an instance, block by block, and their products.

use super::{CodeParameters, Support};
use crate::algebra::{Field, Subspace, Vector};
use crate::random::Stream;

pub struct Supports<F: Field> {
    /// The A of each block.
    pub parity: Vec<Subspace<F::Element>>,
    /// The E of each block.
    pub error: Vec<Subspace<F::Element>>,
    /// Block after block, αₐ·β_b at index a·r + b, for the bases α of A and β of E.
    pub(super) products: Vec<F::Element>,
    /// Σ Eⱼ, if there are several blocks.
    error_sum: Subspace<F::Element>,
}

impl<F: Field> Supports<F> {
    pub(super) fn new(code: &CodeParameters) -> Self {
        let spaces = vec![Subspace::default(); code.r.count()];
        Self { parity: spaces.clone(), error: spaces, products: Vec::new(), error_sum: Subspace::default() }
    }

    /// The error's whole support, which a decoder has to find.
    pub fn whole_error(&self) -> &Subspace<F::Element> {
        if let [only] = &self.error[..] { only } else { &self.error_sum }
    }

    /// A·E
    pub fn product_space(&self, field: &F) -> Subspace<F::Element> {
        Subspace::span(field, &self.products)
    }

    /// Draws uniform supports, whatever the dimension of their product.
    pub fn draw(&mut self, field: &F, code: &CodeParameters, stream: &mut Stream) {
        for ((a, e), block) in self.parity.iter_mut().zip(&mut self.error).zip(code.blocks()) {
            match code.family.support {
                Support::Random => a.set_random(field, stream, block.d),
                Support::Powers => a.set_span(field, (0..block.d).map(F::Element::unit)),
            }
            e.set_random(field, stream, block.r);
        }
        self.multiply(field);
    }

    /// Brings the products up to date.
    pub(super) fn multiply(&mut self, field: &F) {
        self.products.clear();
        for (a, e) in self.parity.iter().zip(&self.error) {
            a.basis().iter().for_each(|alpha| field.mul_all(alpha, e.basis(), &mut self.products));
        }
        if self.error.len() > 1 {
            self.error_sum.set_span(field, self.error.iter().flat_map(Subspace::basis));
        }
    }
}
