//! One instance at a time: decoding the user's own, and replaying or exporting a trial.

mod decoding;
mod replay;

pub use decoding::{Answer, Observed, Provenance, UserInstance};
pub use replay::{Replayer, Story, replayer};
