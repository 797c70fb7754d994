//! The results folder, and the tables and plots made from it.

mod folder;
mod format;
mod merge;
mod parameters;
mod plot;
mod recording;
mod resume;
mod run;
mod stored_counts;
mod summary;
mod thresholds;
mod trial_file;
mod view;

pub use folder::{default_path, write_atomically};
pub use format::Format;
pub use merge::merge;
pub use parameters::Parameters;
pub use plot::{NUMERIC_KEYS, YAxis, plot};
pub use recording::Recording;
pub use run::Run;
pub use stored_counts::StoredCounts;
pub use summary::{Report, Summary};
pub use thresholds::Thresholds;
pub use view::percent;

/// Tells the user something that is not an error.
pub type Notify<'a> = &'a dyn Fn(&str);
