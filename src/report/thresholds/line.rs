//! The rows that the findings of a search make, and what names them.

use crate::experiment::{Job, KeySet, Shard};
use crate::report::{Parameters, RowName, Summary};
use crate::search::{Evidence, Findings, Search, THRESHOLD_ALPHA, Walk};
use crate::value::Value;

/// One row of the results: an answer, or a search that has none.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub search: &'a Search,
    pub answer: Option<&'a Evidence>,
    pub walk: Walk,
}

impl<'a> Line<'a> {
    pub fn all(findings: &'a Findings) -> Vec<Self> {
        findings.searches.iter().flat_map(|search| Self::of(search, findings.varied.walk)).collect()
    }

    /// The rows of one search. There is at least one.
    pub fn of(search: &'a Search, walk: Walk) -> Vec<Self> {
        let answers = search.answers();
        let none = answers.is_empty().then_some(None);
        answers.into_iter().map(Some).chain(none).map(|answer| Self { search, answer, walk }).collect()
    }

    /// The answer's job, or else one that has the search's fixed keys.
    pub fn job(self) -> &'a Job {
        self.answer.map_or(&self.search.first, Evidence::job)
    }

    /// The candidates that trials left undecided, and that would be a better answer.
    pub fn undecided(self) -> impl Iterator<Item = &'a Evidence> {
        self.search.undecided(self.walk, self.answer)
    }

    /// How many candidates may still meet the goal, and would be a better answer.
    pub fn open_count(self) -> u64 {
        match self.walk {
            Walk::BySize => self.search.excluded(|reason| reason.leaves_open()),
            Walk::Line | Walk::Grid => self.undecided().count() as u64,
        }
    }

    /// What people read in place of an answer.
    pub fn lack(self) -> &'static str {
        if self.search.is_over { "none" } else { "unfinished" }
    }
}

/// The level, and the keys that stay the same within each search, of some jobs with their searches.
pub fn fixed_parameters<'a>(rows: impl Iterator<Item = (&'a Search, &'a Job)> + Clone) -> Parameters {
    let moving = rows.clone().map(|(search, _)| search.moving).fold(KeySet::default(), KeySet::union);
    let jobs: Vec<_> = rows.clone().map(|(_, job)| job).collect();
    Parameters::without(&jobs, moving).with_levels(rows.map(|(search, _)| search.goal.level))
}

pub fn parameters_of_searches(findings: &Findings) -> Parameters {
    fixed_parameters(findings.searches.iter().map(|search| (search, &search.first)))
}

pub fn names_of_searches(findings: &Findings) -> Vec<RowName> {
    parameters_of_searches(findings).names(KeySet::default())
}

pub fn summary(evidence: &Evidence) -> Summary {
    Summary::of(&evidence.progress, Shard::WHOLE, THRESHOLD_ALPHA)
}

/// A candidate's values of the keys that vary, such as `83:191`.
pub fn values_of(findings: &Findings, evidence: &Evidence, separator: &str) -> String {
    findings.varied.values(&evidence.job().point).iter().map(Value::to_string).collect::<Vec<_>>().join(separator)
}
