//! The public library. It is small because whatever is here must be kept for good.

use std::path::Path;

use anyhow::Result;

use crate::engine::{Engine, Interruption, Run};
use crate::experiment::{PointKey, Shard};
use crate::program::Programs;
use crate::report::{self, Report};
use crate::spec::{MAX_SPEC_BYTES, Plan, Policy, Source};
use crate::stats::VERDICT_ALPHA;
use crate::store::{Recording, drive, load_run};
use crate::system::Backend;

/// A validated spec. The impossible points of a sweep are left out.
pub struct Spec(Plan);

impl Spec {
    /// Reads a TOML or JSON file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_source(Source::read(path.as_ref(), MAX_SPEC_BYTES)?)
    }

    /// Reads TOML or JSON text.
    pub fn parse(text: &str) -> Result<Self> {
        Self::from_source(Source::from_bytes("spec", text.into()))
    }

    fn from_source(source: Source) -> Result<Self> {
        Ok(Self(Plan::new(Some(source), &[], Policy::default())?))
    }

    /// Simulates every point on all CPUs, and writes no file.
    pub fn run(&self) -> Result<Vec<Summary>> {
        let engine = Engine::new(Engine::default_threads(), Backend::best(), Programs::default())?;
        let run = Run::new(self.0.name.clone(), self.0.jobs.clone(), Shard::WHOLE, VERDICT_ALPHA, &engine);
        match drive(Recording::in_memory(run), &engine, &mut ())? {
            (_, Some(Interruption::ByError(error))) => Err(error.into()),
            (report, _) => Ok(summaries(report)),
        }
    }
}

/// The summaries that a results folder holds.
pub fn read_summaries(folder: impl AsRef<Path>) -> Result<Vec<Summary>> {
    Ok(summaries(Report::of(&load_run(folder.as_ref())?)))
}

fn summaries(report: Report) -> Vec<Summary> {
    report.summaries.into_iter().map(|summary| Summary { id: summary.job().id(), summary }).collect()
}

/// The result of one point: a row of `summary.csv`.
pub struct Summary {
    id: String,
    summary: report::Summary,
}

impl Summary {
    /// The id in the `point` column.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// The value of a key that shapes the point, such as `"m"` or `"decoder"`, unless it is left out.
    pub fn parameter(&self, key: &str) -> Option<String> {
        Some(PointKey::named(key)?.value(self.summary.point()).to_string()).filter(|value| !value.is_empty())
    }

    /// The number of trials, over all strata if the point has any.
    pub fn trials(&self) -> u64 {
        self.summary.total.trials
    }

    /// The number of successes, over all strata if the point has any.
    pub fn successes(&self) -> u64 {
        self.summary.total.successes()
    }

    /// Whether `failure_rate` says what the rate is: the upper end of its 95% interval is at most ten times as much.
    pub fn is_resolved(&self) -> bool {
        self.summary.is_resolved
    }

    /// The 95% interval of the failure rate, which keeps its digits where the success rate rounds to 1.
    pub fn failure_interval(&self) -> (f64, f64) {
        self.summary.failure_interval.map(|bound| bound.value()).into()
    }

    /// The part of the failure rate that was seen or is proven, weighted if the point has strata. Unless it
    /// [is resolved](Self::is_resolved), the rate may be far higher. `None` before any trial.
    pub fn failure_rate(&self) -> Option<f64> {
        self.summary.estimate.failure_rate().map(|rate| rate.value())
    }

    /// The 95% interval of the success rate.
    pub fn success_interval(&self) -> (f64, f64) {
        self.summary.success_interval.into()
    }

    /// Whether trials are still to run.
    pub fn is_partial(&self) -> bool {
        self.summary.is_partial
    }
}
