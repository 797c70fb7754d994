//! One instance at a time: decoding the user's own, and replaying or exporting a trial.

mod decoding;
mod replay;
mod user_instance;

pub use decoding::Answer;
pub use replay::{Export, ExportForm, Replayer, Story, replayer};
pub use user_instance::{Observed, Provenance, Setting, UserInstance};
