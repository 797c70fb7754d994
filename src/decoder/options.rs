//! The options that decoders take.

use crate::algebra::Draw;

/// The options of every decoder. One that is left out is `None`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Options {
    pub t: Option<usize>,
    pub draw: Option<Draw>,
    pub filter: Option<bool>,
    pub max_steps: Option<u64>,
}

impl Options {
    pub const MAX_T: usize = 1 << 16;
    pub const MAX_STEPS: u64 = 1_000_000_000;

    /// The limit on steps, which is endless for a decoder that takes none.
    pub fn step_limit(&self) -> u64 {
        self.max_steps.unwrap_or(u64::MAX)
    }
}
