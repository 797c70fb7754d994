//! What a point is, and its trials: in parallel, delivered in order, and counted.

mod design;
mod doubts;
mod engine;
mod feasibility;
mod job;
mod keys;
mod planted;
mod point;
mod prediction;
mod replay;
mod run;
mod runner;
mod streams;
mod tally;
#[cfg(test)]
mod tests;
mod threshold;
mod trial;
mod user_instance;
mod validation;

pub use design::{Caveat, Design, Origin, Stratum};
pub use engine::{Engine, Task};
pub use job::{Job, MAX_TRIALS, Record, Shard};
pub use keys::{POINT_KEYS, PointKey, Request, Scope};
pub use point::{Estimator, Point, Recover};
pub use replay::{Replayer, Story, replayer};
pub use run::Run;
pub use runner::Halt;
pub use streams::StreamVersion;
pub use tally::{Progress, Tally};
pub use threshold::{Decision, Evidence, Search, THRESHOLD_ALPHA};
pub use trial::{Outcome, Trial};
pub use user_instance::{Answer, Observed, Provenance, UserInstance};
pub use validation::{Invalid, MAX_D, MAX_N, MAX_SYNDROMES, check_field};
