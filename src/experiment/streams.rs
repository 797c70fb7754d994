//! The versions of the way from a seed to trials.

/// How a seed becomes instances, strata and a decoder's choices. A job keeps the version that it was started with,
/// through resuming, merging and replaying. To change any of those things, add a variant, make it the latest,
/// and match on the job's version where the behaviour differs.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum StreamVersion {
    V1,
    /// A planted point has the stacked cores and runs its minor strata less often, a stratified one knows its certain
    /// failures, and a short modelled syndrome is exported with a code. All other trials are those of version 1.
    V2,
}

impl StreamVersion {
    pub const LATEST: Self = Self::V2;

    pub fn number(self) -> u64 {
        match self {
            Self::V1 => 1,
            Self::V2 => 2,
        }
    }

    pub fn numbered(number: u64) -> Option<Self> {
        [Self::V1, Self::V2].into_iter().find(|version| version.number() == number)
    }
}
