//! The results folder: writing it while a run goes on, and reading it back.

mod baseline;
mod drive;
mod files;
mod folder;
mod merge;
mod own_counts;
mod plot_file;
mod recording;
mod resume;
mod run_file;
mod search_file;
mod sheet;
mod stored_run;
mod stratum_name;
mod trial_file;
mod trial_layout;
mod trial_rows;

pub use baseline::Baseline;
pub use drive::{Destination, Interruption, TAKEN_BACK, Watcher, drive};
pub use files::{remove_temporaries, write_atomically};
pub use folder::default_path;
pub use merge::merge;
pub use run_file::{load_report, load_run};
pub use search_file::SearchFolder;
pub use trial_rows::RecordedTrials;

/// Tells the user something that is not an error.
pub type Notify<'a> = &'a dyn Fn(&str);
