//! Trials on rayon, delivered in order and counted, for a run or for a search.

mod batches;
mod error;
mod pool;
mod progress;
mod run;
mod runner;
mod sampler;

mod slips;
mod task;
#[cfg(test)]
mod tests;
mod watcher;

pub use error::TrialError;
pub use pool::Engine;
pub use progress::Progress;
pub use run::Run;
pub use runner::{DecodingResult, Runner};
pub use sampler::StratumSampler;

pub use task::Task;
pub use watcher::{Interruption, Status, Watcher};
