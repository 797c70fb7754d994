//! How a point's failure rate is estimated: its strata, their weights and proofs, and what formulas predict.

mod bounds;
mod cost;
mod design;
mod doubts;
mod planted;
mod prediction;
mod schedule;
mod streams;
mod tally;

pub use design::{Caveat, Design, Origin, Stratum};
pub use schedule::Schedule;
pub use tally::Tally;
