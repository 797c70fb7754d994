//! A run: its jobs, and how far each has come. All that a results folder holds follows from it.

use super::{Engine, Progress};
use crate::experiment::{Job, Shard};
use crate::version::FormatVersion;

#[derive(Clone)]
pub struct Run {
    pub name: String,
    /// The format of the folder that the run was read from, or the latest for a new run.
    pub format: FormatVersion,
    pub shard: Shard,
    /// The false-alarm rate of all the run's verdicts together.
    pub alpha: f64,
    /// Whether every trial is counted, and the folder's files are complete.
    pub finished: bool,
    pub backend: String,
    pub threads: usize,
    /// The time taken, on the clock, over all resumptions and shards.
    pub seconds: f64,
    pub points: Vec<Progress>,
}

impl Run {
    pub fn new(name: String, jobs: Vec<Job>, shard: Shard, alpha: f64, engine: &Engine) -> Self {
        let backend = engine.backend.to_string();
        let threads = engine.threads();
        let points = jobs.into_iter().map(Progress::new).collect();
        Self {
            name,
            format: FormatVersion::LATEST,
            shard,
            alpha,
            finished: false,
            backend,
            threads,
            seconds: 0.0,
            points,
        }
    }

    /// What sets the jobs of two runs apart, if anything does. The number of trials is not looked at.
    pub fn difference(&self, other: &Self) -> Option<String> {
        if self.points.len() != other.points.len() {
            return Some(format!("the number of points ({} and {})", self.points.len(), other.points.len()));
        }
        let mut differences =
            self.points.iter().zip(&other.points).map(|(ours, theirs)| ours.job.differences(&theirs.job));
        differences.find(|keys| !keys.is_empty()).map(|keys| keys.join(", "))
    }
}
