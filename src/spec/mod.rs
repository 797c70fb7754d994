//! Text into validated jobs and instances, or an error that shows where.

mod bare_values;
mod document;
mod idle_keys;
mod instance;
mod json;
mod keys;
mod layer;
mod plan;
mod source;
mod stack;
mod sweep;
#[cfg(test)]
mod tests;

pub use instance::{DECODE_KEYS, Decoded, InstanceFile};
pub use keys::{Draft, KEYS, Key, MAX_LABEL_LETTERS, Role, advice_by_meaning};
pub use layer::Flag;
pub use plan::Plan;
pub use source::{Source, decode_text};
pub use sweep::{Place, Policy, Sweep};

pub const MAX_SPEC_BYTES: u64 = 1 << 20;
/// The most points of a run.
pub const MAX_POINTS: u64 = 100_000;
/// The most candidates of a search, which prepares only those that it comes to.
pub const MAX_CANDIDATES: u64 = 1_000_000;
/// The most notices of one kind.
const MOST_SHOWN: usize = 3;
const TOO_DEEP: &str = "this is nested too deeply; remove the extra brackets";
