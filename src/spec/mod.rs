//! Text into validated jobs and instances, or an error that shows where.

mod bare_values;
mod document;
mod expand;
mod instance;
mod json;
mod keys;
mod layer;
mod source;
mod stack;
#[cfg(test)]
mod tests;

pub use expand::{Plan, Policy};
pub use instance::{DECODE_KEYS, Decoded, InstanceFile};
pub use keys::{Draft, KEYS, Key, Role, advice_by_meaning};
pub use layer::Flag;
pub use source::{Source, decode_text};

pub const MAX_SPEC_BYTES: u64 = 1 << 20;
pub const MAX_POINTS: u64 = 100_000;
const TOO_DEEP: &str = "this is nested too deeply; remove the extra brackets";
