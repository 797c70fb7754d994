//! LRPC instances: drawing them, their syndromes, and the way from a support back to the error.

mod parity_check;
mod recovery;
mod sampler;
mod shape;
#[cfg(test)]
mod tests;

pub use parity_check::ParityCheck;
pub use recovery::{Unsolved, explains, recovery_cost, solve_error};
pub use sampler::{Instance, Transmission};
pub use shape::{Sampler, Shape};
