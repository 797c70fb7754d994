//! How a point's failure rate is estimated: its strata, their weights and proofs, and what formulas predict.
//!
//! [`Design::of`] is the entrance. It gives the strata that a job runs, and the terms that its upper bound adds for the
//! instances that no stratum has. docs/planted.md derives both.

mod codimensions;
mod cost;
mod degenerate;
mod design;
mod planner;
mod planted;
mod prediction;
mod schedule;
mod stratum;
mod streams;
mod syndrome;
mod tally;
mod terms;
#[cfg(test)]
mod tests;

pub use codimensions::{certain_failures, least_failure_rate};
pub use cost::trial_cost;
pub use design::{Caveat, Design};
pub use prediction::{least_degree, predicted_failure, predicted_failure_at, rollo_formula, stray_in_round};
pub use schedule::Schedule;
pub use stratum::{Origin, Stratum};
pub use tally::Tally;
pub use terms::{Basis, Term, TermKind};
