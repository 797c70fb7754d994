//! The user's own programs: external decoders, and the one that prices attacks.
//!
//! Each is asked a line of JSON and must answer with one, as docs/external.md sets out. Its command comes from the command
//! line and is never stored, so no file can make `lrpc-sim` run anything.

mod commands;
mod conversation;
mod guard;
mod misbehaviour;
mod process;
mod processes;

pub use commands::{Programs, Role};
pub use conversation::{Reply, parse_entries, take_number};
pub use guard::end_programs;
pub use misbehaviour::{Doubt, Misbehaviour, Question, QuestionId};
pub use processes::{Processes, SharedProcesses};
