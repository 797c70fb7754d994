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
pub use planting::{Defect, Witness};
pub use recovery::{Unsolved, explains, recovery_cost, solve_error};
pub use sampler::{Instance, Transmission, Unmet};
pub use strays::Strays;
pub use supports::Supports;

use crate::algebra::Field;
use crate::random::Stream;

/// A way to build H and the error over given supports. The order of its draws is part of the stream version.
trait Construction<F: Field> {
    /// Draws the error's words, which together span exactly E, block by block.
    fn draw_error(&mut self, supports: &Supports<F>, stream: &mut Stream);
    /// Draws H, and writes elements that span the same space as the entries of all the syndromes.
    fn draw_parity_check(&mut self, supports: &Supports<F>, stream: &mut Stream, generators: &mut Vec<F::Element>);
    /// What was drawn last, written out.
    fn write_out(&self, supports: &Supports<F>) -> Transmission<F::Element>;
}
