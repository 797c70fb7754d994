//! What counts say, as columns for programs and as pages for people.

pub mod advice;
mod columns;
mod figures;
mod format;
mod notes;
mod parameters;
mod pivot;
mod strata;
mod summary;
mod thresholds;
mod view;
mod width;

pub use columns::{BLOCK_COLUMNS, PointColumns};
pub use figures::{both_ways, percent, power_of_two, power_range};
pub use format::{Cell, Format, Printout, RowName, Style, csv_cell, latex, printable};
pub use notes::describe_caveat;
pub use parameters::{Parameter, Parameters, moving_in_all};
pub use strata::describe_stratum;
pub use summary::{Report, Summary};
pub use thresholds::{Thresholds, Varied};
