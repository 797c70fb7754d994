//! What counts say, as columns for programs and as pages for people.

mod columns;
mod figures;
mod format;
mod notes;
mod parameters;
mod strata;
mod summary;
mod thresholds;
mod view;

pub use columns::PointColumns;
pub use figures::{both_ways, percent, power_range};
pub use format::{Format, Printout, Style, printable};
pub use notes::describe_caveat;
pub use parameters::Parameters;
pub use strata::describe_stratum;
pub use summary::{Report, Summary};
pub use thresholds::Thresholds;
