//! What counts say, as columns for programs and as pages for people.
//!
//! A run's [`Report`] and a search's findings are both [`Results`]: they have rows, and a table with notes. A [`Style`]
//! turns either into a [`Printout`].

pub mod advice;
mod columns;
mod figures;
mod format;
mod notes;
mod parameters;
mod pivot;
mod remarks;
mod strata;
mod style;
mod summary;
mod thresholds;
mod view;
mod width;

pub use columns::{BLOCK_COLUMNS, PointColumns};
pub use figures::{percent, power_at_most, power_of_two, power_range};
pub use format::{Cell, Format, RowName, csv_cell, latex, printable};
pub use parameters::{Parameter, Parameters, moving_in_all};
pub use remarks::describe_caveat;
pub use strata::describe_stratum;
pub use style::{Printout, Results, Style};
pub use summary::{Report, Summary};
pub use thresholds::{SavedThresholds, thresholds_csv};
