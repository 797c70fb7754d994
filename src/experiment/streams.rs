//! The versions of the way from a seed to trials.

/// How a seed becomes instances, strata and a decoder's choices. A job keeps the version that it was started with,
/// through resuming, merging and replaying. To change any of those things, add a variant, make it the latest,
/// and match on the job's version where the behaviour differs.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum StreamVersion {
    V1,
}

impl StreamVersion {
    pub const LATEST: Self = Self::V1;

    pub fn number(self) -> u64 {
        match self {
            Self::V1 => 1,
        }
    }

    pub fn numbered(number: u64) -> Option<Self> {
        [Self::V1].into_iter().find(|version| version.number() == number)
    }
}
