//! What every way of building a code and an error has to offer.

use super::{ParityCheck, Supports, Unsolved};
use crate::algebra::{Field, Vector};
use crate::random::Stream;

/// The code and the error of an instance, written out in full.
pub struct Transmission<E> {
    pub parity_check: ParityCheck<E>,
    /// The error: a word for each syndrome.
    pub errors: Vec<Vec<E>>,
}

impl<E: Vector> Transmission<E> {
    /// The entries of the syndromes, word after word.
    pub fn entries(&self, field: &impl Field<Element = E>) -> Vec<E> {
        self.errors.iter().flat_map(|error| self.parity_check.syndrome(field, error)).collect()
    }
}

/// The values, at an element of A·E, of the linear forms that cut S out of it.
pub type Conditions<'a, F> = &'a dyn Fn(&<F as Field>::Element) -> Vec<u8>;

/// A way to build H and the error over given supports. The order of its draws is part of the stream version.
pub trait Construction<F: Field> {
    /// Draws the error's words, which together span exactly E, block by block.
    fn draw_error(&mut self, supports: &Supports<F>, stream: &mut Stream);
    /// Draws H, and writes elements that span the same space as the entries of all the syndromes.
    fn draw_parity_check(&mut self, supports: &Supports<F>, stream: &mut Stream, generators: &mut Vec<F::Element>);
    /// The entries of the syndromes that were drawn last, from their `generators`.
    fn entries(&self, supports: &Supports<F>, generators: &[F::Element]) -> Vec<F::Element>;
    /// Changes what was drawn last, so that all `conditions` vanish on its syndromes. Another `attempt` may go another way.
    fn fit(
        &mut self,
        supports: &Supports<F>,
        conditions: Conditions<F>,
        attempt: usize,
        stream: &mut Stream,
    ) -> Transmission<F::Element>;
    /// Solves for the error that was drawn last, given E, and tells whether the solution is that error. There must be one
    /// block. `coordinates` has those of the syndromes' entries on the products of A and E, which must be independent.
    fn solves_to_error(&self, coordinates: &[F::Element]) -> Result<bool, Unsolved>;
    /// The code and the error that were drawn last, written out in full.
    fn write_out(&self, supports: &Supports<F>) -> Transmission<F::Element>;
}
