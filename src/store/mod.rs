//! The results folder: writing it while a run goes on, and reading it back.

mod drive;
mod files;
mod folder;
mod merge;
mod recording;
mod resume;
mod run_file;
mod stored_counts;
mod stored_run;
mod trial_file;
mod trial_rows;
mod version_1;

pub use drive::{Destination, Interruption, Watcher, drive};
pub use files::write_atomically;
pub use folder::default_path;
pub use merge::merge;
pub use run_file::{load_report, load_run};
pub use stored_counts::StoredCounts;
pub use trial_rows::recorded_failures;

/// Tells the user something that is not an error.
pub type Notify<'a> = &'a dyn Fn(&str);
