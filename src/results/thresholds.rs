//! The answers of `threshold`, with their evidence.

use super::format::{Block, Cell, Column, Page, Records, Table};
use super::view::{failure_range, percent};
use super::{Format, Parameters};
use crate::number::grouped;
use crate::simulation::{Decision, Evidence, Job, THRESHOLD_ALPHA};
use crate::stats::Chance;

pub struct Thresholds {
    pub name: String,
    pub target: f64,
    /// The evidence of each search, from its smallest m up to its answer. None is empty.
    pub searches: Vec<Vec<Evidence>>,
}

impl Thresholds {
    pub fn render(&self, format: Format) -> String {
        format.render(self.searches.iter().map(|search| self.record(search)), || self.page())
    }

    fn record(&self, search: &[Evidence]) -> Records {
        let (job, answer, undecided) = (job_of(search), answer(search), undecided(search));
        let mut cells: Vec<_> = Cell::of_point(&job.point).collect();
        cells
            .iter_mut()
            .filter(|(key, _)| *key == "m")
            .for_each(|(_, cell)| *cell = Cell::optional(answer.map(degree)));
        let status = match answer {
            _ if !undecided.is_empty() => "undecided",
            Some(_) => "found",
            None => "none",
        };
        cells.extend([
            ("seed", Cell::number(job.seed)),
            ("target", Cell::number(self.target)),
            ("status", Cell::text(status)),
        ]);
        cells.push(("undecided", if undecided.is_empty() { Cell::Empty } else { Cell::text(undecided.join(" ")) }));
        cells.extend(count_cells(answer));
        let evidence_cells = |evidence: &Evidence| {
            let decision = [("m", Cell::number(degree(evidence))), ("decision", Cell::text(evidence.decision))];
            decision.into_iter().chain(count_cells(Some(evidence))).collect()
        };
        Records { cells, nested: ("evidence", search.iter().map(evidence_cells).collect()) }
    }

    fn page(&self) -> Page {
        let points: Vec<_> =
            self.searches.iter().map(|search| job_of(search)).map(|job| (job.point.with_degree(0), job.seed)).collect();
        let mut parameters = Parameters::of(&points);
        parameters.shared.retain(|fact| fact != "m = 0");

        let mut blocks = vec![Block::Facts(parameters.shared.clone())];
        for (index, search) in self.searches.iter().enumerate() {
            let label = parameters.label(index, "");
            blocks.extend((!label.is_empty()).then(|| Block::Text(format!("For {label}:"))));
            blocks.push(Block::Table(evidence_table(search)));
        }
        let confidence = 100.0 * (1.0 - THRESHOLD_ALPHA);
        let allowed = Chance::new(1.0 - self.target).scientific(3);
        blocks.push(Block::Text(format!(
            "The target allows a failure rate of {allowed}. The bounds of one search hold together at {confidence}% confidence."
        )));
        let column = |header: &str, cell: fn(&[Evidence]) -> String| {
            Column::numbers(header, self.searches.iter().map(|search| cell(search)))
        };
        let mut answers: Vec<_> =
            parameters.varying.iter().map(|(key, values)| Column::of_values(key, values)).collect();
        answers.push(column("smallest m", |search| {
            answer(search).map_or("none".into(), |evidence| degree(evidence).to_string())
        }));
        answers.push(column("undecided", |search| abridged(undecided(search))));
        blocks.push(Block::Table(Table::new(answers)));
        Page {
            name: self.name.clone(),
            remark: format!("the smallest m with a success rate of at least {}", self.target),
            blocks,
        }
    }
}

fn job_of(search: &[Evidence]) -> &Job {
    &search[0].standing.job
}

fn degree(evidence: &Evidence) -> usize {
    evidence.standing.job.point.shape.m
}

fn answer(search: &[Evidence]) -> Option<&Evidence> {
    search.iter().find(|evidence| evidence.decision == Decision::Reaches)
}

fn undecided(search: &[Evidence]) -> Vec<String> {
    search
        .iter()
        .filter(|evidence| evidence.decision == Decision::Undecided)
        .map(|evidence| degree(evidence).to_string())
        .collect()
}

fn abridged(values: Vec<String>) -> String {
    if values.len() <= 5 {
        values.join(", ")
    } else {
        format!("{} and {} more", values[..4].join(", "), values.len() - 4)
    }
}

fn count_cells(evidence: Option<&Evidence>) -> [(&'static str, Cell); 4] {
    let count = evidence.map(|evidence| evidence.standing.total().count());
    [
        ("trials", Cell::optional(count.map(|count| count.trials))),
        ("failures", Cell::optional(count.map(|count| count.failures))),
        ("failure_low", Cell::optional(evidence.map(|evidence| evidence.failure_interval[0]))),
        ("failure_high", Cell::optional(evidence.map(|evidence| evidence.failure_interval[1]))),
    ]
}

fn evidence_table(search: &[Evidence]) -> Table {
    let column = |header: &str, cell: fn(&Evidence) -> String| Column::numbers(header, search.iter().map(cell));
    Table::new(vec![
        column("m", |evidence| degree(evidence).to_string()),
        column("trials", |evidence| grouped(evidence.standing.total().trials)),
        column("failures", |evidence| grouped(evidence.standing.total().failures())),
        column("rate", |evidence| {
            evidence.standing.estimate().success_rate().map_or_else(String::new, |rate| percent(rate, 3))
        }),
        column("failure rate bounds", |evidence| failure_range(evidence.failure_interval)),
        column("decision", |evidence| evidence.decision.to_string()).aligned_left(),
    ])
}
