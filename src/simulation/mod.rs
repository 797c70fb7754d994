//! What a point is, and its trials: in parallel, delivered in order, and counted.

mod engine;
mod feasibility;
mod given;
mod job;
mod point;
mod prediction;
mod replay;
mod strata;
mod tally;
#[cfg(test)]
mod tests;
mod threshold;
mod trial;

pub use engine::{Engine, Task};
pub use given::{Answer, Given, Observed};
pub use job::{Job, MAX_TRIALS, Record, Shard};
pub use point::{Estimator, Invalid, MAX_D, MAX_N, Point, Recover, Request, check_field};
pub use replay::{Story, replay};
pub use tally::{Standing, Tally};
pub use threshold::{Decision, Evidence, THRESHOLD_ALPHA, find_threshold};
pub use trial::{Outcome, STREAM_VERSION, Trial};
