//! The decoders: from A, S and r to a guess at the error support. No type here can reach E.

mod about;
mod algorithms;
mod attempt;
mod external;
mod kind;
mod options;
mod settings;
mod size;

pub use about::{About, Guarantee, Rounds};
pub use attempt::{Attempt, Decoder, GaveUp, Note, Observation, Problem};
pub use external::QuestionWriter;
pub use kind::Kind;
pub use options::Options;
pub use settings::Settings;
pub use size::ProblemSize;
