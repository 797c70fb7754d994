//! Results folders: writing one while a run or a search goes on, and reading it back.
//!
//! [`drive()`] takes any [`Work`] to its end, or to a saved stop. There are two kinds: the [`Recording`] of a run, and a
//! [`SavedSearch`]. Both keep their files in an [`Archive`](archive::Archive), which never loses a file that the user edited.

mod answers_file;
mod archive;
mod baseline;
mod drive;
mod files;
mod folder;
mod journal;
mod merge;
mod own_counts;
mod plot_file;
mod recording;
mod resume;
mod run_file;
mod saved_search;
mod search_file;
mod sheet;
mod stored_run;
mod stratum_name;
mod trial_file;
mod trial_layout;
mod trial_rows;

pub use baseline::Baseline;
pub use drive::{Destination, Work, drive};
pub use files::{remove_temporaries, write_atomically};
pub use folder::{ANSWERS_FILE, Notify, default_path, holds_search};
pub use merge::merge;
pub use recording::Recording;
pub use run_file::{load_report, load_run};
pub use saved_search::SavedSearch;
pub use search_file::{StoredResults, load_search};
pub use trial_rows::RecordedTrials;
