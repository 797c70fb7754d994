//! LRPC instances: drawing them, their syndromes, and the way from a support back to the error.

mod blocks;
mod ideal;
mod parameters;
mod parity_check;
mod planting;
mod recovery;
mod sampler;
mod strays;
mod supports;
#[cfg(test)]
mod tests;
mod unstructured;

pub use blocks::{Block, BlockDimensions};
pub use parameters::{CodeFamily, CodeParameters, Sampler, Structure, Support};
pub use parity_check::ParityCheck;
pub use planting::{CoreList, Defect, SpecialErrors, Witness, weight_of_own_cores};
pub use recovery::{Unsolved, explains, recovery_cost, solve_error};
pub use sampler::{Instance, NO_SUCH_CODE, Transmission, Unmet};
pub use strays::Strays;
pub use supports::Supports;

use crate::algebra::Field;
use crate::random::Stream;

/// The values, at an element of A·E, of the linear forms that cut S out of it.
type Conditions<'a, F> = &'a dyn Fn(&<F as Field>::Element) -> Vec<u8>;

/// A way to build H and the error over given supports. The order of its draws is part of the stream version.
trait Construction<F: Field> {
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
    /// What was drawn last, written out.
    fn write_out(&self, supports: &Supports<F>) -> Transmission<F::Element>;
}
