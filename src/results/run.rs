//! `run.json`: the jobs of a run and how far each has come. All else in the folder follows from it.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::folder::RUN_FILE;
use crate::simulation::{Engine, Job, MAX_TRIALS, STREAM_VERSION, Shard, Standing};

/// Changes whenever an older program could not read the folder.
const FORMAT_VERSION: u32 = 1;

#[derive(Clone, Serialize, Deserialize)]
pub struct Run {
    #[serde(flatten)]
    versions: Versions,
    program_version: String,
    pub name: String,
    pub shard: Shard,
    /// The false-alarm rate of all its verdicts together.
    pub alpha: f64,
    /// Every trial is counted, and the other files are complete.
    pub finished: bool,
    backend: String,
    threads: usize,
    /// On the clock, over all resumptions and shards.
    pub seconds: f64,
    pub points: Vec<Standing>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Versions {
    format_version: u32,
    stream_version: u32,
}

const VERSIONS: Versions = Versions { format_version: FORMAT_VERSION, stream_version: STREAM_VERSION };

impl Run {
    pub fn new(name: String, jobs: Vec<Job>, shard: Shard, alpha: f64, engine: &Engine) -> Self {
        Self {
            versions: VERSIONS,
            program_version: env!("CARGO_PKG_VERSION").into(),
            name,
            shard,
            alpha,
            finished: false,
            backend: engine.backend().to_string(),
            threads: engine.threads(),
            seconds: 0.0,
            points: jobs.into_iter().map(Standing::new).collect(),
        }
    }

    pub fn load(folder: &Path) -> Result<Self> {
        let path = folder.join(RUN_FILE);
        let bytes = std::fs::read(&path)
            .with_context(|| format!("cannot read {}; give a folder that `run` or `merge` wrote", path.display()))?;
        if let Ok(Versions { format_version, stream_version }) = serde_json::from_slice(&bytes)
            && (format_version > FORMAT_VERSION || stream_version > STREAM_VERSION)
        {
            bail!(
                "{} has format version {format_version} and stream version {stream_version}; update lrpc-sim to read it",
                path.display()
            );
        }
        let parse = || -> Result<Self> {
            let run: Self = serde_json::from_slice(&bytes)?;
            run.validate()?;
            Ok(run)
        };
        parse().with_context(|| format!("{} is damaged; restore it, or run the experiment again", path.display()))
    }

    /// What sets the jobs of two runs apart, if anything does.
    pub fn difference(&self, other: &Self) -> Option<String> {
        if self.points.len() != other.points.len() {
            return Some(format!("the number of points ({} and {})", self.points.len(), other.points.len()));
        }
        let mut differences =
            self.points.iter().zip(&other.points).map(|(ours, theirs)| ours.job.differences(&theirs.job));
        differences.find(|keys| !keys.is_empty()).map(|keys| keys.join(", "))
    }

    /// The invariants that everything downstream relies on.
    fn validate(&self) -> Result<()> {
        ensure!(self.versions == VERSIONS, "its versions are unknown");
        ensure!(!self.points.is_empty(), "it has no points");
        ensure!(self.alpha > 0.0 && self.alpha < 1.0, "alpha is not between 0 and 1");
        let mut ids = HashSet::new();
        for standing @ Standing { job, tallies, .. } in &self.points {
            let (id, expected) = (&job.id, job.point.id());
            let fits = *id == expected || *id == format!("{expected}-{}", job.seed);
            ensure!(fits && ids.insert((job.point, job.seed)), "the id {id:?} is repeated or does not fit its point");
            ensure!((1..=MAX_TRIALS).contains(&job.trials), "point {id} asks for {} trials", job.trials);
            let adds_up = tallies.len() == job.point.shapes().len()
                && tallies.is_sorted_by(|a, b| a.trials >= b.trials)
                && tallies.iter().all(|tally| {
                    let failures = tally.wrong.saturating_add(tally.declined).saturating_add(tally.exhausted);
                    failures <= tally.trials
                        && tallies[0].trials - tally.trials <= 1
                        && tally.trials <= self.shard.share(job.trials)
                });
            ensure!(adds_up, "the counts of point {id} do not add up");
            ensure!(!self.finished || standing.is_finished(self.shard), "it is marked finished, but point {id} is not");
        }
        Ok(())
    }
}
