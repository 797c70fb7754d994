//! Probabilities, intervals and tests. Logarithms come from `libm`, so every platform prints the same digits.

mod binomial;

mod estimate;
mod expectation;
mod interval;
mod log_number;
mod rank;
mod rate;
mod significance;

pub use estimate::{Count, Estimate, NotRun, Proof, RESOLVING_FACTOR, Weight, WeightedCount};
pub use expectation::{Expectation, Verdict};
pub use log_number::LogNumber;
pub use rank::RandomMatrix;
pub use rate::Rate;

/// The error rate of the intervals that summaries show.
pub const INTERVAL_ALPHA: f64 = 0.05;
/// The false-alarm rate of all the verdicts of a run together.
pub const VERDICT_ALPHA: f64 = 0.001;
