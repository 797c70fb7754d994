//! The findings of `threshold`: a row for each answer, and one for each search that has none.

mod notes;
mod rows;
mod saved;
mod tables;

pub use rows::thresholds_csv;
pub use saved::SavedThresholds;

use super::format::{NestedRow, Page, Row};
use super::notes::Notes;
use super::style::PivotSource;
use super::{Parameters, Results, RowName, Style, Summary};
use crate::experiment::{Job, KeySet, Shard};
use crate::search::{Evidence, Findings, Search, THRESHOLD_ALPHA, Walk};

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
        let cell = |line: &Line| {
            line.answer.map_or_else(|| line.lack().into(), |answer| tables::values_of(self, answer, ", "))
        };
        Some(PivotSource {
            jobs: lines.iter().map(|line| line.job()).collect(),
            parameters: fixed_parameters(lines.iter().map(|line| (line.search, line.job()))),
            cells: lines.iter().map(cell).collect(),
            meaning: format!("the smallest {}", self.varied.names()),
        })
    }
}

/// One row of the results: an answer, or a search that has none.
#[derive(Clone, Copy)]
struct Line<'a> {
    search: &'a Search,
    answer: Option<&'a Evidence>,
    walk: Walk,
}

impl<'a> Line<'a> {
    fn all(findings: &'a Findings) -> Vec<Self> {
        findings.searches.iter().flat_map(|search| Self::of(search, findings.varied.walk)).collect()
    }

    /// The rows of one search. There is at least one.
    fn of(search: &'a Search, walk: Walk) -> Vec<Self> {
        let answers = search.answers();
        let none = answers.is_empty().then_some(None);
        answers.into_iter().map(Some).chain(none).map(|answer| Self { search, answer, walk }).collect()
    }

    /// The answer's job, or else one that has the search's fixed keys.
    fn job(self) -> &'a Job {
        self.answer.map_or(&self.search.first, Evidence::job)
    }

    /// The candidates that trials left undecided, and that would be a better answer.
    fn undecided(self) -> impl Iterator<Item = &'a Evidence> {
        self.search.undecided(self.walk, self.answer)
    }

    /// How many candidates may still meet the goal, and would be a better answer.
    fn open_count(self) -> u64 {
        match self.walk {
            Walk::BySize => self.search.excluded(|reason| reason.leaves_open()),
            Walk::Line | Walk::Grid => self.undecided().count() as u64,
        }
    }

    /// What people read in place of an answer.
    fn lack(self) -> &'static str {
        if self.search.is_over { "none" } else { "unfinished" }
    }
}

/// The level, and the keys that stay the same within each search, of some jobs with their searches.
fn fixed_parameters<'a>(rows: impl Iterator<Item = (&'a Search, &'a Job)> + Clone) -> Parameters {
    let moving = rows.clone().map(|(search, _)| search.moving).fold(KeySet::default(), KeySet::union);
    let jobs: Vec<_> = rows.clone().map(|(_, job)| job).collect();
    Parameters::without(&jobs, moving).with_levels(rows.map(|(search, _)| search.goal.level))
}

fn parameters_of_searches(findings: &Findings) -> Parameters {
    fixed_parameters(findings.searches.iter().map(|search| (search, &search.first)))
}

fn names_of_searches(findings: &Findings) -> Vec<RowName> {
    parameters_of_searches(findings).names(KeySet::default())
}

fn summary(evidence: &Evidence) -> Summary {
    Summary::of(&evidence.progress, Shard::WHOLE, THRESHOLD_ALPHA)
}
