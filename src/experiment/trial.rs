//! What is recorded of one trial.

use crate::keyword::keyword_enum;
use crate::program::QuestionId;

keyword_enum! {
    pub enum Outcome {
        Success = "success",
        /// The decoder returned a space other than E.
        Wrong = "wrong",
        Declined = "declined",
        Exhausted = "exhausted",
        /// The draw gave no instance of its stratum.
        Void = "void",
        /// The decoder failed, but another stratum or another witness accounts for that.
        Uncounted = "uncounted",
    }
}

impl Outcome {
    /// Whether the outcome counts towards the failure rate.
    pub fn is_failure(self) -> bool {
        matches!(self, Self::Wrong | Self::Declined | Self::Exhausted)
    }
}

/// The record of one trial. Records are ordered by their index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Trial {
    pub index: u64,
    pub outcome: Outcome,
    pub syndrome_dim: u16,
    pub recovered_dim: u16,
    pub steps: u64,
    /// The time in the decoder, or 0 unless the run is timed. No file keeps it.
    pub decode_nanoseconds: u64,
    /// The question whose id an external decoder echoed. No file keeps it.
    pub question: Option<QuestionId>,
}

impl Trial {
    pub fn void(index: u64) -> Self {
        Self {
            index,
            outcome: Outcome::Void,
            syndrome_dim: 0,
            recovered_dim: 0,
            steps: 0,
            decode_nanoseconds: 0,
            question: None,
        }
    }

    /// A digest that tells an edited or misplaced row from the one that was written. It is part of the format version.
    pub fn checksum(&self) -> u64 {
        let outcome = match self.outcome {
            Outcome::Success => 0,
            Outcome::Wrong => 1,
            Outcome::Declined => 2,
            Outcome::Exhausted => 3,
            Outcome::Void => 4,
            Outcome::Uncounted => 5,
        };
        let details = u64::from(self.syndrome_dim) << 24 | u64::from(self.recovered_dim) << 8 | outcome;
        [self.index, details, self.steps].into_iter().fold(1, |state, word| {
            let product = u128::from(state ^ word) * 0x9e37_79b9_7f4a_7c15;
            product as u64 ^ (product >> 64) as u64
        })
    }
}
