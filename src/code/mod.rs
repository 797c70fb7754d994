//! LRPC instances: drawing them, their syndromes, and the way from a support back to the error.

mod blocks;
mod construction;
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
pub use construction::Transmission;
pub use parameters::{CodeFamily, CodeParameters, Sampler, Structure, Support};
pub use parity_check::ParityCheck;
pub use planting::{CoreList, Defect, SpecialErrors, Witness, weight_of_own_cores};
pub use recovery::{Unsolved, explains, recovery_cost, solve_error};
pub use sampler::{Instance, NO_SUCH_CODE, Unmet};
pub use strays::Strays;
pub use supports::Supports;

use construction::{Conditions, Construction};
