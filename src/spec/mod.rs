//! Text into validated jobs and instances, or an error that shows where.

mod document;
mod expand;
mod instance;
mod json;
mod keys;
mod layer;
mod source;
#[cfg(test)]
mod tests;

pub use expand::{Plan, Policy};
pub use instance::{DECODE_KEYS, read_instance, write_instance};
pub use keys::{KEYS, Key};
pub use layer::Flag;
pub use source::Source;

pub const MAX_SPEC_BYTES: u64 = 1 << 20;
pub const MAX_INSTANCE_BYTES: u64 = 64 << 20;
pub const MAX_POINTS: u64 = 100_000;
