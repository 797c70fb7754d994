//! The public library. It is small because whatever is here must be kept for good.

use std::path::Path;

use anyhow::Result;

use crate::algebra::Backend;
use crate::results::{self, Recording, Report, Run};
use crate::simulation::{Engine, Point, Shard};
use crate::spec::{MAX_SPEC_BYTES, Plan, Policy, Source};
use crate::stats::VERDICT_ALPHA;

/// A validated spec. The impossible points of a sweep are left out.
pub struct Spec(Plan);

impl Spec {
    /// Reads a TOML or JSON file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_source(&Source::read(path.as_ref(), MAX_SPEC_BYTES)?)
    }

    /// Reads TOML or JSON text.
    pub fn parse(text: &str) -> Result<Self> {
        Self::from_source(&Source::from_bytes("spec", text.into()))
    }

    fn from_source(source: &Source) -> Result<Self> {
        Ok(Self(Plan::new(Some(source), &[], Policy::default())?))
    }

    /// Simulates every point on all CPUs, and writes no file.
    pub fn run(&self) -> Result<Vec<Summary>> {
        let engine = Engine::new(Engine::default_threads(), Backend::best())?;
        let run = Run::new(self.0.name.clone(), self.0.jobs.clone(), Shard::WHOLE, VERDICT_ALPHA, &engine);
        let mut recording = Recording::in_memory(run);
        let (tasks, slots) = recording.needs();
        engine.start(tasks).try_for_each(|batch| recording.add(slots[batch.task], &batch.trials))?;
        Ok(summaries(recording.finish(|| ())?))
    }
}

/// The summaries that a results folder holds.
pub fn read_summaries(folder: impl AsRef<Path>) -> Result<Vec<Summary>> {
    Ok(summaries(Report::of(&Run::load(folder.as_ref())?)))
}

fn summaries(report: Report) -> Vec<Summary> {
    report.summaries.into_iter().map(Summary).collect()
}

/// The result of one point: a row of `summary.csv`.
pub struct Summary(results::Summary);

impl Summary {
    /// The id in the `point` column.
    pub fn id(&self) -> &str {
        &self.0.standing.job.id
    }

    /// The value of a key that shapes the point, such as `"m"` or `"decoder"`, unless it is left out.
    pub fn parameter(&self, key: &str) -> Option<String> {
        let mut values = Point::KEYS.into_iter().zip(self.0.point().values());
        values.find(|(name, value)| *name == key && !value.is_empty()).map(|(_, value)| value)
    }

    /// Over all strata, if the point is stratified.
    pub fn trials(&self) -> u64 {
        self.0.total.trials
    }

    /// Over all strata, if the point is stratified.
    pub fn successes(&self) -> u64 {
        self.0.total.count().successes()
    }

    /// The estimate, weighted if the point is stratified. `None` before any trial.
    pub fn failure_rate(&self) -> Option<f64> {
        self.0.estimate.failure_rate().map(|rate| rate.value())
    }

    /// The 95% interval of the success rate.
    pub fn success_interval(&self) -> (f64, f64) {
        self.0.success_interval.into()
    }

    /// Whether trials are still to run.
    pub fn is_partial(&self) -> bool {
        self.0.is_partial
    }
}
