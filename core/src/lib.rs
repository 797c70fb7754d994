//! All that a trial of `lrpc-sim` runs through.
//!
//! It is a crate of its own so that it alone is fully optimised, while the rest compiles beside it. Only `lrpc-sim`
//! uses it, and any release may change what is public here.

pub mod algebra;
pub mod code;
pub mod decoder;
pub mod error;
pub mod keyword;
pub mod number;
pub mod simulation;
pub mod stats;
#[allow(unsafe_code)]
pub mod system;
#[cfg(test)]
mod testing;
pub mod value;
