//! How long work tells whoever started it where it stands, and learns that it should stop.

use super::TrialError;

/// How far some work has come.
pub enum Status<'a> {
    /// So many of a known number of trials are done.
    Share { done: u64, total: u64 },
    /// The end is unknown. The function says what is going on.
    Open(&'a dyn Fn() -> String),
}

/// Whoever started a run or a search.
pub trait Watcher {
    fn warn(&self, _text: &str) {}
    /// Is told whether ending the process now would lose work.
    fn set_unsaved(&mut self, _is_unsaved: bool) {}
    /// Is told that the work can be resumed from here on, and that so many of its trials are done.
    fn start(&mut self, _done: u64) {}
    /// Is told how far the work has come. An error asks it to save and stop.
    fn advance(&mut self, _status: Status) -> Result<(), Interruption> {
        Ok(())
    }
}

/// The watcher of work that nobody watches.
impl Watcher for () {}

/// Why work saved and stopped before its end.
#[derive(Debug, thiserror::Error)]
pub enum Interruption {
    #[error("the work was asked to stop")]
    ByWatcher,
    #[error(transparent)]
    ByError(#[from] TrialError),
}
