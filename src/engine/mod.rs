//! Trials on rayon, delivered in order and counted, for a run or for a search.

mod batches;
mod pool;
mod progress;
mod run;
mod runner;
mod search;
mod task;
#[cfg(test)]
mod tests;

pub use pool::Engine;
pub use progress::Progress;
pub use run::Run;
pub use runner::{DecodingResult, Runner, StratumSampler, TrialError};
pub use search::{Decision, Evidence, Search, THRESHOLD_ALPHA};
pub use task::Task;
