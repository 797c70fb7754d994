//! What a run says of each point, and the columns in which programs read it.

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::Run;
use super::format::{Cell, Records};
use crate::simulation::{Point, Shard, Standing, Tally};
use crate::stats::{Chance, Estimate, INTERVAL_ALPHA, Verdict};

/// The summaries of one or more runs.
pub struct Report {
    pub name: String,
    pub shard: Shard,
    /// The false-alarm rate of each run's verdicts together.
    pub alpha: f64,
    pub summaries: Vec<Summary>,
}

pub struct Summary {
    pub standing: Standing,
    pub total: Tally,
    pub estimate: Estimate,
    pub success_interval: [f64; 2],
    pub failure_interval: [Chance; 2],
    pub predicted_failure: Option<Chance>,
    pub verdict: Option<Verdict>,
    /// Trials are still to run, here or in other shards.
    pub is_partial: bool,
}

impl Report {
    pub fn of(run: &Run) -> Self {
        let tested = run.points.iter().filter(|standing| standing.job.expect.is_some()).count();
        let summarize = |standing: &Standing| {
            let (estimate, total) = (standing.estimate(), standing.total());
            let expectation = standing.job.expect.as_ref().filter(|_| total.trials > 0);
            Summary {
                success_interval: estimate.success_interval(INTERVAL_ALPHA),
                failure_interval: estimate.failure_interval(INTERVAL_ALPHA),
                predicted_failure: standing.predicted_failure(),
                verdict: expectation.map(|expectation| expectation.judge(&estimate, run.alpha / tested as f64)),
                is_partial: run.shard != Shard::WHOLE || !standing.is_finished(run.shard),
                standing: standing.clone(),
                total,
                estimate,
            }
        };
        Self {
            name: run.name.clone(),
            shard: run.shard,
            alpha: run.alpha,
            summaries: run.points.iter().map(summarize).collect(),
        }
    }

    /// One report with the points of all the folders.
    pub fn load(folders: &[PathBuf]) -> Result<Self> {
        let reports: Vec<_> = folders.iter().map(|folder| Ok(Self::of(&Run::load(folder)?))).collect::<Result<_>>()?;
        reports.into_iter().reduce(Self::followed_by).context("no folder was given")
    }

    fn followed_by(mut self, other: Self) -> Self {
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

    pub fn points(&self) -> Vec<(Point, u64)> {
        self.summaries.iter().map(|summary| (summary.standing.job.point, summary.standing.job.seed)).collect()
    }

    /// A record for each point, with its strata nested in it.
    pub(super) fn records(&self) -> impl Iterator<Item = Records> {
        self.summaries
            .iter()
            .map(|summary| Records { cells: summary.cells(), nested: ("strata", summary.strata_cells()) })
    }

    pub fn summary_csv(&self) -> String {
        super::format::csv(self.summaries.iter().map(Summary::cells))
    }

    /// `None` without a stratified point.
    pub fn strata_csv(&self) -> Option<String> {
        let rows: Vec<_> = self.summaries.iter().flat_map(Summary::strata_cells).collect();
        (!rows.is_empty()).then(|| super::format::csv(rows.into_iter()))
    }
}

impl Summary {
    pub fn point(&self) -> &Point {
        &self.standing.job.point
    }

    pub fn is_stratified(&self) -> bool {
        matches!(self.estimate, Estimate::Stratified { .. })
    }

    fn status(&self) -> Cell {
        Cell::text(if self.is_partial { "partial" } else { "complete" })
    }

    fn cells(&self) -> Vec<(&'static str, Cell)> {
        let (job, failure_rate) = (&self.standing.job, self.estimate.failure_rate());
        let log2_failure_rate =
            failure_rate.filter(|rate| *rate > Chance::ZERO).map(|rate| format!("{:.4}", rate.log2()));
        let degenerate = self.is_stratified().then(|| job.point.degenerate_product_chance());
        let mut cells = vec![("point", Cell::text(&job.id))];
        cells.extend(Cell::of_point(&job.point));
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
        cells.extend(outcome_cells(&self.total));
        cells.extend([
            ("predicted_failure", Cell::optional(self.predicted_failure)),
            ("degenerate_product", Cell::optional(degenerate)),
            ("expect", job.expect.as_ref().map_or(Cell::Empty, Cell::text)),
            ("verdict", self.verdict.map_or(Cell::Empty, Cell::text)),
            ("status", self.status()),
        ]);
        cells
    }

    /// The strata of a stratified point, from the lowest codimension.
    pub fn strata(&self) -> Vec<StratumSummary> {
        let (Some(codimensions), Estimate::Stratified { strata, .. }) = (self.point().strata(), &self.estimate) else {
            return Vec::new();
        };
        let (bounds, total) = (self.estimate.stratum_bounds(INTERVAL_ALPHA), self.estimate.failure_rate());
        let summarize = |(index, codimension): (usize, usize)| {
            let (tally, contribution) = (self.standing.tallies[index], strata[index].contribution());
            StratumSummary {
                codimension,
                tally,
                weight: strata[index].weight,
                contribution,
                bounds: bounds[index],
                share: total.filter(|total| *total > Chance::ZERO).map(|total| contribution / total),
                predicted_failure: self.point().predicted_failure_at(codimension, &tally),
            }
        };
        codimensions.enumerate().map(summarize).collect()
    }

    fn strata_cells(&self) -> Vec<Vec<(&'static str, Cell)>> {
        let cells = |stratum: StratumSummary| {
            let mut cells = vec![
                ("point", Cell::text(&self.standing.job.id)),
                ("codimension", Cell::number(stratum.codimension)),
                ("weight", Cell::number(stratum.weight)),
            ];
            cells.extend(count_cells(&stratum.tally));
            cells.extend([
                ("contribution", Cell::number(stratum.contribution)),
                ("contribution_low", Cell::number(stratum.bounds[0])),
                ("contribution_high", Cell::number(stratum.bounds[1])),
                ("share", Cell::optional(stratum.share)),
            ]);
            cells.extend(outcome_cells(&stratum.tally));
            cells.extend([("predicted_failure", Cell::optional(stratum.predicted_failure)), ("status", self.status())]);
            cells
        };
        self.strata().into_iter().map(cells).collect()
    }
}

pub struct StratumSummary {
    pub codimension: usize,
    pub tally: Tally,
    pub weight: Chance,
    /// The weight times the failure rate within the stratum.
    pub contribution: Chance,
    pub bounds: [Chance; 2],
    /// Of the point's estimated failure rate.
    pub share: Option<Chance>,
    /// Within the stratum.
    pub predicted_failure: Option<Chance>,
}

fn count_cells(tally: &Tally) -> [(&'static str, Cell); 3] {
    let count = tally.count();
    [("trials", count.trials), ("successes", count.successes()), ("failures", count.failures)]
        .map(|(name, value)| (name, Cell::number(value)))
}

fn outcome_cells(tally: &Tally) -> [(&'static str, Cell); 4] {
    [
        ("wrong", Cell::number(tally.wrong)),
        ("declined", Cell::number(tally.declined)),
        ("exhausted", Cell::number(tally.exhausted)),
        ("mean_steps", Cell::optional(tally.mean_steps().map(|mean| (mean * 1e6).round() / 1e6))),
    ]
}
