//! What a point, a job and a trial are, and which points are valid.

mod derived;
mod feasibility;
mod job;
mod keys;
mod point;
mod trial;
mod validation;

pub use derived::DerivedKeys;
pub use feasibility::{afford, check_writing_code, cost_without_planting, decoding_cost};
pub use job::{FEASIBLE_TRIALS, Job, MAX_TRIALS, Record, Shard};
pub use keys::{KeySet, PointKey, Request, Scope};
pub use point::{Estimator, Point, Recover};
pub use trial::{Outcome, Trial};
pub(crate) use validation::require;
pub use validation::{Invalid, MAX_D, MAX_N, MAX_SYNDROMES, check_field, settings};
