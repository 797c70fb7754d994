//! What a point and a job are: the keys, validation and feasibility.

mod feasibility;
mod job;
mod keys;
mod point;
mod streams;
mod trial;
mod validation;

pub use feasibility::{afford, decoding_cost};
pub use job::{FEASIBLE_TRIALS, Job, MAX_TRIALS, Record, Shard};
pub use keys::{POINT_KEYS, PointKey, Request, Scope};
pub use point::{Estimator, Point, Recover};
pub use streams::StreamVersion;
pub use trial::{Outcome, Trial};
pub(crate) use validation::require;
pub use validation::{Invalid, MAX_D, MAX_N, MAX_SYNDROMES, check_field, settings};
