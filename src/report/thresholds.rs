//! The answers of `threshold`, with their evidence.

use super::figures::{both_ways, decimal_range, percent, power_of_two, power_range};
use super::format::{Cell, Column, NestedRow, Page, Row, Section, Table};
use super::{Parameters, PointColumns, Printout, Style, Summary, notes};
use crate::code::Structure;
use crate::engine::{Decision, Evidence, Search, THRESHOLD_ALPHA};
use crate::experiment::{Estimator, Job, PointKey, Shard};
use crate::number::grouped;
use crate::stats::{Chance, Rate};
use crate::value::Value;

/// Without `--details`, a table of rare rates has only so many of the last values that were judged.
const LAST_VALUES: usize = 3;

pub struct Thresholds {
    pub name: String,
    /// The one that varies.
    pub key: &'static PointKey,
    pub target: Rate,
    pub searches: Vec<Search>,
}

impl Thresholds {
    pub fn render(&self, style: Style) -> Printout {
        let jobs: Vec<_> = self.searches.iter().map(|search| &search.jobs[0]).collect();
        let (columns, has_labels) = (
            PointColumns::of(self.searches.iter().flat_map(|search| &search.jobs).map(|job| &job.point)),
            jobs.iter().any(|job| job.label.is_some()),
        );
        let hidden: Vec<_> =
            ["k", self.key.name].into_iter().filter(|name| jobs.iter().any(|job| self.moves(name, job))).collect();
        let parameters = Parameters::of(&jobs, &hidden);

        // The names of searches hold no label, since notes are the program's own text.
        let names = Parameters { labels: vec![None; jobs.len()], ..Parameters::of(&jobs, &hidden) }.distinctions(&[]);
        let gather = |notes: &dyn Fn(&Search) -> Vec<String>| {
            notes::gather(self.searches.iter().map(notes), |row| names[row].clone())
        };
        let (notes, warnings) =
            (gather(&|search| self.notes(search)), gather(&|search| self.warning(search).into_iter().collect()));
        let mut rows = self.searches.iter().map(|search| self.row(search, &columns, has_labels));
        style.format.render(&mut rows, &|| self.page(&parameters, style.details), notes, warnings)
    }

    /// Whether a key of this job changes along its search.
    pub fn moves(&self, name: &str, job: &Job) -> bool {
        name == self.key.name
            || (name == "k" && self.key.name == "n" && job.point.code.family.structure == Structure::Ideal)
    }

    fn value(&self, evidence: &Evidence) -> Value {
        (self.key.get)(&evidence.progress.job.point)
    }

    fn undecided(&self, search: &Search) -> Vec<String> {
        let open = search.evidence.iter().filter(|evidence| evidence.decision == Decision::Undecided);
        open.map(|evidence| self.value(evidence).to_string()).collect()
    }

    fn notes(&self, search: &Search) -> Vec<String> {
        let mut open = search.evidence.iter().filter(|evidence| evidence.decision == Decision::Undecided);
        let width = open.next_back().and_then(|evidence| summary(evidence).cause_of_width());
        search.evidence.last().map_or_else(Vec::new, |last| summary(last).notes()).into_iter().chain(width).collect()
    }

    /// Says so if the instances that the bounds leave out could overturn a decision.
    fn warning(&self, search: &Search) -> Option<String> {
        search.evidence.iter().rev().find_map(|evidence| {
            let (left_out, [low, high]) = (evidence.progress.job.point.design().left_out()?, evidence.failure_interval);
            let could_turn = match evidence.decision {
                Decision::Reaches => high + left_out > search.allowed,
                Decision::Below => low * Chance::new(left_out.complement()) <= search.allowed,
                Decision::Undecided => false,
            };
            could_turn.then(|| {
                let (key, value, chance, fix) = (self.key.name, self.value(evidence), both_ways(left_out), summary(evidence).fuller_estimator());
                format!("the case dim A·E < rd is left out, and at {key} = {value} its chance of about {chance} could change the answer; {fix}")
            })
        })
    }

    fn row(&self, search: &Search, columns: &PointColumns, has_label: bool) -> NestedRow {
        let (answer, undecided) = (search.answer(), self.undecided(search));
        let job = answer.map_or(&search.jobs[0], |evidence| &evidence.progress.job);
        let cell = |(name, value): (_, Value)| {
            (name, if answer.is_none() && self.moves(name, job) { Cell::Empty } else { value.into() })
        };
        let mut cells: Row = has_label.then(|| ("label", Cell::users_text(&job.label))).into_iter().collect();
        cells.extend(columns.values(&job.point).map(cell));
        if !cells.iter().any(|(name, _)| *name == self.key.name) {
            cells.push(cell((self.key.name, (self.key.get)(&job.point))));
        }
        let status = match answer {
            _ if !search.is_over() => "partial",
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
        let evidence_cells = |evidence: &Evidence| {
            let decision = [(self.key.name, self.value(evidence).into()), ("decision", Cell::text(evidence.decision))];
            decision.into_iter().chain(count_cells(Some(evidence))).collect()
        };
        NestedRow { cells, nested: ("evidence", search.evidence.iter().map(evidence_cells).collect()) }
    }

    fn page(&self, parameters: &Parameters, details: bool) -> Page {
        let mut sections = vec![Section::Facts(parameters.facts())];
        for ((search, distinction), label) in
            self.searches.iter().zip(parameters.distinctions(&[])).zip(&parameters.labels)
        {
            if search.evidence.is_empty() {
                continue;
            } else if label.is_some() || !distinction.is_empty() {
                let text = if distinction.is_empty() { distinction } else { format!("For {distinction}:") };
                sections.push(Section::Heading { label: label.clone(), text });
            }
            sections.push(Section::Table(self.evidence_table(search, details)));
        }
        let confidence = 100.0 * (1.0 - THRESHOLD_ALPHA);
        let allowed =
            if self.target.is_of_failure { both_ways(self.target.failure) } else { self.target.failure.scientific(3) };
        sections.push(Section::Text(format!(
            "The target allows a failure rate of {allowed}. The bounds of one search hold together at {confidence}% confidence."
        )));

        let column =
            |header: &str, cell: &dyn Fn(&Search) -> String| Column::numbers(header, self.searches.iter().map(cell));
        let mut answers = vec![Column::of_labels(&parameters.labels)];
        answers.extend(parameters.varying.iter().map(|(key, values)| Column::of_values(key, values)));
        answers.push(column(&format!("smallest {}", self.key.name), &|search| match search.answer() {
            Some(evidence) => self.value(evidence).to_string(),
            None => if search.is_over() { "none" } else { "unfinished" }.into(),
        }));
        answers.push(column("undecided", &|search| abridged(self.undecided(search))));
        sections.push(Section::Table(Table::new(answers)));

        let goal = if self.target.is_of_failure { "a failure rate of at most" } else { "a success rate of at least" };
        let partial = if self.searches.iter().all(Search::is_over) { "" } else { ", partial results" };
        Page {
            name: self.name.clone(),
            remark: format!("the smallest {} with {goal} {}{partial}", self.key.name, self.target),
            sections,
        }
    }

    fn evidence_table(&self, search: &Search, details: bool) -> Table {
        let is_weighted = search.jobs[0].point.estimator != Estimator::Plain;
        let shown = &search.evidence
            [if is_weighted && !details { search.evidence.len().saturating_sub(LAST_VALUES) } else { 0 }..];
        let column = |header: &str, cell: &dyn Fn(&Evidence) -> String| Column::numbers(header, shown.iter().map(cell));
        let mut columns = vec![
            column(self.key.name, &|evidence| self.value(evidence).to_string()),
            column("trials", &|evidence| grouped(evidence.progress.total().trials)),
        ];
        if is_weighted {
            columns.extend([
                column("failure", &|evidence| {
                    evidence.progress.estimate().failure_rate().map_or_else(String::new, power_of_two)
                }),
                column("failure rate bounds", &|evidence| power_range(evidence.failure_interval)),
            ]);
        } else {
            columns.extend([
                column("failures", &|evidence| grouped(evidence.progress.total().failures())),
                column("rate", &|evidence| {
                    evidence.progress.estimate().success_rate().map_or_else(String::new, |rate| percent(rate, 3))
                }),
                column("failure rate bounds", &|evidence| decimal_range(evidence.failure_interval)),
            ]);
        }
        columns.push(column("decision", &|evidence| evidence.decision.to_string()).aligned_left());
        Table::new(columns)
    }
}

fn summary(evidence: &Evidence) -> Summary {
    Summary::of(&evidence.progress, Shard::WHOLE, THRESHOLD_ALPHA)
}

fn abridged(values: Vec<String>) -> String {
    if values.len() <= 5 {
        values.join(", ")
    } else {
        format!("{} and {} more", values[..4].join(", "), values.len() - 4)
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
