//! Text into validated jobs and instances, or an error that shows where.

mod bare_values;
mod document;
mod expand;
mod export;
mod instance;
mod json;
mod keys;
mod layer;
mod source;
mod stack;
#[cfg(test)]
mod tests;

pub use expand::{Plan, Policy};
pub use export::{write_instance, write_instance_line};
pub use instance::{DECODE_KEYS, InstanceFile};
pub use keys::{Draft, KEYS, Key, Role, advice_by_meaning};
pub use layer::Flag;
pub use source::Source;

pub const MAX_SPEC_BYTES: u64 = 1 << 20;
pub const MAX_POINTS: u64 = 100_000;
