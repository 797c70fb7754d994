//! The answers of `threshold`, as programs read them.

mod page;

use super::format::{Cell, NestedRow, Row, csv};
use super::{Parameters, PointColumns, Printout, Style, notes};
use crate::code::Structure;
use crate::engine::{Decision, Evidence, Search};
use crate::experiment::{Estimator, Job, PointKey};
use crate::stats::Rate;
use crate::value::Value;

pub struct Thresholds {
    pub name: String,
    pub varied: Varied,
    pub target: Rate,
    pub searches: Vec<Search>,
}

/// What changes along a search.
pub struct Varied {
    /// One, or m and a length.
    pub keys: Vec<PointKey>,
    /// Otherwise n follows from k.
    pub is_n_given: bool,
}

impl Varied {
    pub fn has(&self, name: &str) -> bool {
        self.keys.iter().any(|key| key.name() == name)
    }

    /// Whether a key of this job changes, by itself or along with another.
    pub fn moves(&self, name: &str, job: &Job) -> bool {
        match name {
            _ if self.has(name) => true,
            "k" => self.has("n") && job.point.code.family.structure == Structure::Ideal,
            "n" => self.has("k") && !self.is_n_given,
            "modulus" => self.has("m"),
            _ => false,
        }
    }

    pub fn values(&self, job: &Job) -> Vec<Value> {
        self.keys.iter().map(|key| key.value(&job.point)).collect()
    }

    /// Such as `m = 83, k = 191`.
    pub fn describe(&self, job: &Job) -> String {
        self.keys.iter().map(|key| format!("{} = {}", key.name(), key.value(&job.point))).collect::<Vec<_>>().join(", ")
    }

    /// Such as `m and k`.
    pub fn names(&self) -> String {
        self.keys.iter().map(|key| key.name()).collect::<Vec<_>>().join(" and ")
    }
}

/// One row of the results: an answer, or a search that has none.
#[derive(Clone, Copy)]
struct Finding<'a> {
    search: &'a Search,
    answer: Option<&'a Evidence>,
}

impl<'a> Finding<'a> {
    fn job(self) -> &'a Job {
        self.answer.map_or(&self.search.jobs[0], |evidence| &evidence.progress.job)
    }

    /// The undecided candidates that would be a better answer.
    fn undecided(self) -> impl Iterator<Item = &'a Evidence> {
        let key_bits = |evidence: &Evidence| evidence.progress.job.point.code.key_digits();
        let is_better = move |open: &&Evidence| {
            !self.search.is_grid || self.answer.is_none_or(|answer| key_bits(open) < key_bits(answer))
        };
        self.search.evidence.iter().filter(|evidence| evidence.decision == Decision::Undecided).filter(is_better)
    }

    fn key_bits(self) -> Option<f64> {
        self.answer.map(|_| {
            (100.0 * self.job().point.code.key_digits() as f64 * libm::log2(self.job().point.code.q as f64)).round()
                / 100.0
        })
    }
}

impl Thresholds {
    pub fn render(&self, style: Style) -> Printout {
        let names = self.parameters(self.searches.iter().map(|search| &search.jobs[0])).names(Default::default());
        let gather = |notes: &dyn Fn(&Search) -> Vec<String>| {
            notes::gather(self.searches.iter().map(notes), |row| names[row].plain())
        };
        let notes = gather(&|search| self.notes(search));
        let warnings = gather(&|search| self.warning(search).into_iter().collect());
        style.render(&mut self.rows(), &|| self.page(style.details), notes, warnings)
    }

    pub fn csv(&self) -> String {
        csv(&mut self.rows().map(|row| row.cells))
    }

    fn parameters<'a>(&self, jobs: impl Iterator<Item = &'a Job>) -> Parameters {
        let jobs: Vec<_> = jobs.collect();
        let moves = |name: &&str| jobs.iter().any(|job| self.varied.moves(name, job));
        Parameters::without(
            &jobs,
            ["m", "n", "k", "syndromes", "modulus"].into_iter().filter(moves).filter_map(PointKey::named).collect(),
        )
    }

    fn findings(&self) -> Vec<Finding<'_>> {
        let mut findings = Vec::new();
        for search in &self.searches {
            let answers = search.answers();
            findings.extend(answers.is_empty().then_some(Finding { search, answer: None }));
            findings.extend(answers.into_iter().map(|answer| Finding { search, answer: Some(answer) }));
        }
        findings
    }

    /// A pair is written as `83:191`.
    fn undecided(&self, finding: Finding) -> Vec<String> {
        let write = |evidence: &Evidence| {
            self.varied.values(&evidence.progress.job).iter().map(Value::to_string).collect::<Vec<_>>().join(":")
        };
        finding.undecided().map(write).collect()
    }

    fn rows(&self) -> impl Iterator<Item = NestedRow> {
        let jobs = self.searches.iter().flat_map(|search| &search.jobs);
        let has_labels = jobs.clone().any(|job| job.label.is_some());
        let columns = PointColumns::of(jobs.map(|job| &job.point));
        self.findings().into_iter().map(move |finding| self.row(finding, &columns, has_labels))
    }

    fn row(&self, finding @ Finding { search, answer }: Finding, columns: &PointColumns, has_label: bool) -> NestedRow {
        let (job, undecided) = (finding.job(), self.undecided(finding));
        let cell = |(name, value): (_, Value)| {
            (name, if answer.is_none() && self.varied.moves(name, job) { Cell::Empty } else { value.into() })
        };
        let varied = |job: &Job| self.varied.keys.iter().map(|key| key.name()).zip(self.varied.values(job));
        let mut cells: Row = has_label.then(|| ("label", Cell::users_text(&job.label))).into_iter().collect();
        cells.extend(columns.values(&job.point).map(|(_, name, value)| cell((name, value))));
        cells.extend(varied(job).filter(|(name, _)| !columns.names().contains(name)).map(cell));
        let status = match answer {
            _ if !search.is_over => "partial",
            _ if !undecided.is_empty() => "undecided",
            Some(_) => "found",
            None => "none",
        };
        let target = match self.target.is_of_failure {
            true => ("target_failure", Cell::number(self.target.failure)),
            false => ("target", Cell::number(&self.target)),
        };
        cells.extend([("seed", Cell::number(job.seed)), target, ("status", Cell::text(status))]);
        cells.push(("undecided", if undecided.is_empty() { Cell::Empty } else { Cell::text(undecided.join(" ")) }));
        cells.extend(count_cells(answer));
        cells.push(("key_bits", Cell::optional(finding.key_bits())));
        let evidence_cells = |evidence: &Evidence| {
            let values = varied(&evidence.progress.job).map(|(name, value)| (name, value.into()));
            values.chain([("decision", Cell::text(evidence.decision))]).chain(count_cells(Some(evidence))).collect()
        };
        NestedRow { cells, nested: ("evidence", search.evidence.iter().map(evidence_cells).collect()) }
    }
}

/// Failures are never pooled over strata.
fn count_cells(evidence: Option<&Evidence>) -> [(&'static str, Cell); 4] {
    let progress = evidence.map(|evidence| &evidence.progress);
    let plain = progress.filter(|progress| progress.job.point.estimator == Estimator::Plain);
    [
        ("trials", Cell::optional(progress.map(|progress| progress.total().trials))),
        ("failures", Cell::optional(plain.map(|progress| progress.total().failures()))),
        ("failure_low", Cell::optional(evidence.map(|evidence| evidence.failure_interval[0]))),
        ("failure_high", Cell::optional(evidence.map(|evidence| evidence.failure_interval[1]))),
    ]
}
