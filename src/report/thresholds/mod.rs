//! The findings of `threshold`: a row for each answer, and one for each search that has none.

mod line;
mod notes;
mod rows;
mod saved;
mod tables;

pub use rows::thresholds_csv;
pub use saved::SavedThresholds;

use super::format::{NestedRow, Page, Row};
use super::notes::Notes;
use super::pivot::PivotSource;
use super::{Results, Style};
use crate::search::Findings;
use line::{Line, fixed_parameters, values_of};

impl Results for Findings {
    fn rows(&self, _: &Style) -> Vec<NestedRow> {
        rows::usual(self)
    }

    fn full_rows(&self, _: &Style) -> Box<dyn Iterator<Item = Row> + '_> {
        Box::new(rows::with_every_column(self).into_iter())
    }

    fn page(&self, style: &Style) -> Page {
        tables::page(self, style)
    }

    fn notes(&self, _: &Style) -> Notes {
        notes::of(self)
    }

    fn pivot_source(&self) -> Option<PivotSource<'_>> {
        let lines = Line::all(self);
        let cell = |line: &Line| line.answer.map_or_else(|| line.lack().into(), |answer| values_of(self, answer, ", "));
        Some(PivotSource {
            jobs: lines.iter().map(|line| line.job()).collect(),
            parameters: fixed_parameters(lines.iter().map(|line| (line.search, line.job()))),
            cells: lines.iter().map(cell).collect(),
            meaning: format!("the smallest {}", self.varied.names()),
        })
    }
}
