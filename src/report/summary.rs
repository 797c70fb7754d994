//! What a run says of each point, and the columns in which programs read it.

use super::PointColumns;
use super::columns::size_cells;
use super::figures::{Notation, as_bound};
use super::format::{Cell, NestedRow, Row, csv};
use crate::engine::{Progress, Run};
use crate::estimator::{Design, Tally, predicted_failure};
use crate::experiment::{Estimator, Job, Point, Shard};
use crate::stats::{Estimate, INTERVAL_ALPHA, LogNumber, Verdict};

pub(super) const TIME_COLUMN: &str = "decode_microseconds";

/// The summaries of one or more runs.
pub struct Report {
    pub name: String,
    pub shard: Shard,
    /// The false-alarm rate of each run's verdicts together.
    pub alpha: f64,
    pub summaries: Vec<Summary>,
}

/// All that follows from the counts of one point.
pub struct Summary {
    pub progress: Progress,
    pub design: Design,
    /// The tally of all strata together.
    pub total: Tally,
    pub estimate: Estimate,
    pub success_interval: [f64; 2],
    pub failure_interval: [LogNumber; 2],
    pub is_resolved: bool,
    pub predicted_failure: Option<LogNumber>,
    pub verdict: Option<Verdict>,
    /// Whether trials are still to run, here or in other shards.
    pub is_partial: bool,
    /// The number of trials in each stratum but the minor ones.
    pub rounds: u64,
}

/// The columns that are written only where some point needs them.
pub(super) struct OptionalColumns {
    points: PointColumns,
    has_labels: bool,
    has_claims: bool,
    pub has_planted: bool,
}

impl Report {
    pub fn of(run: &Run) -> Self {
        let tested = run.points.iter().filter(|progress| progress.job.expect.is_some()).count();
        let summaries = run.points.iter().map(|progress| Summary::of(progress, run.shard, run.alpha / tested as f64));
        Self { name: run.name.clone(), shard: run.shard, alpha: run.alpha, summaries: summaries.collect() }
    }

    pub fn followed_by(mut self, other: Self) -> Self {
        if !self.name.split(", ").any(|name| name == other.name) && self.name != other.name {
            self.name += &format!(", {}", other.name);
        }
        if self.shard != other.shard {
            self.shard = Shard::WHOLE;
        }
        self.alpha = self.alpha.max(other.alpha);
        self.summaries.extend(other.summaries);
        self
    }

    pub fn is_partial(&self) -> bool {
        self.summaries.iter().any(|summary| summary.is_partial)
    }

    /// Whether percentages would say too little, so that failure rates are shown as powers of two.
    pub fn has_rare_rates(&self) -> bool {
        const RARE: f64 = 1e-4;
        self.summaries.iter().any(|summary| summary.is_weighted() || summary.failure_interval[1].value() < RARE)
    }

    /// How the report writes its failure rates.
    pub(super) fn notation(&self) -> Notation {
        if self.has_rare_rates() { Notation::PowerOfTwo } else { Notation::Decimal }
    }

    pub fn jobs(&self) -> Vec<&Job> {
        self.summaries.iter().map(Summary::job).collect()
    }

    fn optional_columns(&self) -> OptionalColumns {
        let jobs = || self.summaries.iter().map(Summary::job);
        OptionalColumns {
            points: PointColumns::of(jobs().map(|job| &job.point)),
            has_labels: jobs().any(|job| job.label.is_some()),
            has_claims: jobs().any(|job| job.claimed.is_some()),
            has_planted: jobs().any(|job| job.point.estimator == Estimator::Planted),
        }
    }

    /// A row for each point, with its strata nested in it.
    pub(super) fn usual_rows(&self, shows_time: bool) -> Vec<NestedRow> {
        let optional = self.optional_columns();
        let row = |summary: &Summary| NestedRow {
            cells: summary.cells(&optional).into_iter().chain(shows_time.then(|| summary.time_cell())).collect(),
            nested: Some(("strata", summary.strata_rows(&optional))),
        };
        self.summaries.iter().map(row).collect()
    }

    pub(super) fn rows_with_every_column(&self, shows_time: bool) -> impl Iterator<Item = Row> {
        let all =
            OptionalColumns { points: PointColumns::all(), has_labels: true, has_claims: true, has_planted: true };
        let notation = self.notation();
        self.summaries.iter().map(move |summary| {
            let mut cells = summary.cells(&all);
            cells.extend(size_cells(Some(&summary.point().code)));
            cells.push(("failure", Cell::Figure(summary.failure(notation))));
            cells.extend(shows_time.then(|| summary.time_cell()));
            cells
        })
    }

    pub fn summary_csv(&self) -> String {
        let optional = self.optional_columns();
        csv(self.summaries.iter().map(|summary| summary.cells(&optional)))
    }

    /// The text of `strata.csv`, or `None` if every point is plain.
    pub fn strata_csv(&self) -> Option<String> {
        let optional = self.optional_columns();
        let rows = self.summaries.iter().flat_map(|summary| summary.strata_rows(&optional));
        self.summaries.iter().any(Summary::is_weighted).then(|| csv(rows))
    }
}

impl Summary {
    /// Summarises a job. `alpha` is the false-alarm rate of its verdict.
    pub(super) fn of(progress: &Progress, shard: Shard, alpha: f64) -> Self {
        let design = Design::of(&progress.job);
        let total = progress.total();
        let estimate = design.estimate(&progress.tallies);
        let expectation = progress.job.expect.as_ref().filter(|_| total.trials > 0);
        // Where the point gives c, its first stratum has the instances without a planted defect.
        let ordinary_trials = if progress.job.point.code.c.is_some() { &progress.tallies[0] } else { &total };
        Self {
            success_interval: estimate.success_interval(INTERVAL_ALPHA),
            failure_interval: estimate.failure_interval(INTERVAL_ALPHA),
            is_resolved: estimate.is_resolved(),
            predicted_failure: predicted_failure(&progress.job.point, ordinary_trials),
            verdict: expectation.map(|expectation| expectation.judge(&estimate, alpha)),
            is_partial: shard != Shard::WHOLE || !progress.is_finished(shard),
            rounds: progress.rounds(shard),
            progress: progress.clone(),
            design,
            total,
            estimate,
        }
    }

    pub fn job(&self) -> &Job {
        &self.progress.job
    }

    pub fn point(&self) -> &Point {
        &self.progress.job.point
    }

    /// Whether the point has weighted strata, whose counts together would suggest a wrong rate.
    pub fn is_weighted(&self) -> bool {
        self.design.is_weighted
    }

    /// Whether the estimate says so little that people are shown only its bounds.
    pub fn is_only_a_range(&self) -> bool {
        self.is_weighted() && !self.is_resolved
    }

    /// The failure rate as a reader would write it. Without a failure, the upper bound says more than the zero, and of a mere
    /// range it is all that can be quoted.
    pub(super) fn failure(&self, notation: Notation) -> String {
        let [_, bound] = self.failure_interval;
        match self.estimate.failure_rate() {
            _ if self.total.trials == 0 => String::new(),
            _ if self.is_only_a_range() => as_bound(bound),
            Some(rate) if rate > LogNumber::ZERO || bound == LogNumber::ZERO => notation.estimate(rate),
            _ => format!("<{}", notation.upper_bound(bound)),
        }
    }

    fn time_cell(&self) -> (&'static str, Cell) {
        (TIME_COLUMN, Cell::optional(self.decode_microseconds()))
    }

    pub(super) fn decode_microseconds(&self) -> Option<String> {
        self.progress.decode_microseconds(&self.design).map(|mean| format!("{mean:.2}"))
    }

    pub(super) fn status(&self) -> Cell {
        Cell::text(if self.is_partial { "partial" } else { "complete" })
    }

    fn cells(&self, optional: &OptionalColumns) -> Row {
        let job = self.job();
        let failure_rate = self.estimate.failure_rate();
        let log2_failure_rate =
            failure_rate.filter(|rate| *rate > LogNumber::ZERO).map(|rate| format!("{:.4}", rate.log2()));
        let mut cells = vec![("point", Cell::text(job.id()))];
        cells.extend(optional.has_labels.then(|| ("label", Cell::users_text(&job.label))));
        cells.extend(optional.points.values(&job.point).map(|(_, name, value)| (name, value.into())));
        cells.extend([("seed", Cell::number(job.seed)), ("max_failures", Cell::optional(job.max_failures))]);
        cells.extend(count_cells(&self.total));
        cells.extend([
            ("success_rate", Cell::optional(self.estimate.success_rate())),
            ("ci_low", Cell::number(self.success_interval[0])),
            ("ci_high", Cell::number(self.success_interval[1])),
            ("failure_rate", Cell::optional(failure_rate)),
            ("failure_ci_low", Cell::number(self.failure_interval[0])),
            ("failure_ci_high", Cell::number(self.failure_interval[1])),
            ("log2_failure_rate", Cell::optional(log2_failure_rate)),
        ]);
        cells.extend(outcome_cells(&self.total, optional));
        cells.extend([
            ("predicted_failure", Cell::optional(self.predicted_failure)),
            ("degenerate_product", Cell::optional(self.design.left_out())),
        ]);
        cells.extend(
            optional.has_claims.then(|| ("claimed", Cell::optional(job.claimed.as_ref().map(|claim| claim.failure)))),
        );
        cells.extend([
            ("expect", job.expect.as_ref().map_or(Cell::Empty, Cell::text)),
            ("verdict", self.verdict.map_or(Cell::Empty, Cell::text)),
            ("status", self.status()),
            ("resolved", Cell::number(self.is_resolved)),
        ]);
        cells
    }
}

pub(super) fn count_cells(tally: &Tally) -> [(&'static str, Cell); 3] {
    [("trials", tally.trials), ("successes", tally.successes()), ("failures", tally.failures())]
        .map(|(name, count)| (name, Cell::Count(count)))
}

pub(super) fn outcome_cells(tally: &Tally, optional: &OptionalColumns) -> Row {
    let mut counts = vec![("wrong", tally.wrong), ("declined", tally.declined), ("exhausted", tally.exhausted)];
    if optional.has_planted {
        counts.extend([("void", tally.void), ("uncounted", tally.uncounted)]);
    }
    let mean_steps = Cell::optional(tally.mean_steps().map(|mean| (mean * 1e6).round() / 1e6));
    counts.into_iter().map(|(name, count)| (name, Cell::Count(count))).chain([("mean_steps", mean_steps)]).collect()
}
