//! The smallest value of a key whose failure rate is within a target.
//!
//! Each value is judged by itself, from the smallest up, so nothing is assumed of how the rate moves with it.
//! The counts are looked at each time they double. The error rate is split evenly over every look at every
//! value, so all the intervals hold together, wherever the search stops.

use super::{Engine, Job, Progress, Shard};
use crate::keyword::keyword_enum;
use crate::stats::Chance;

/// The chance that any decision of one search is wrong.
pub const THRESHOLD_ALPHA: f64 = 0.05;
const FIRST_LOOK: u64 = 16;

keyword_enum! {
    pub enum Decision {
        Reaches = "reaches",
        Below = "below",
        Undecided = "undecided",
    }
}

/// Why one value was decided as it was.
pub struct Evidence {
    pub progress: Progress,
    pub failure_interval: [Chance; 2],
    pub decision: Decision,
}

pub struct Search {
    /// They differ in the key that varies, and are sorted by it. There is at least one.
    pub jobs: Vec<Job>,
    /// The failure rate that is allowed.
    pub allowed: Chance,
    /// For the first jobs, up to the one that reaches the target.
    pub evidence: Vec<Evidence>,
}

impl Search {
    pub fn answer(&self) -> Option<&Evidence> {
        self.evidence.last().filter(|evidence| evidence.decision == Decision::Reaches)
    }

    pub fn is_over(&self) -> bool {
        self.answer().is_some() || self.evidence.len() == self.jobs.len()
    }

    /// Gathers the evidence. `watch` sees the counts as they come, and its error cuts the search short.
    pub fn run(
        &mut self,
        engine: &Engine,
        watch: &mut dyn FnMut(&Progress) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        while !self.is_over() {
            self.evidence.push(self.decide(engine, &self.jobs[self.evidence.len()], watch)?);
        }
        Ok(())
    }

    /// The least failure rate that the trials could show any of the jobs to be within.
    pub fn least_target(&self) -> Chance {
        let least = |job: &Job| Progress::new(job.clone()).estimate().least_upper_bound(job.trials, self.looks(job).1);
        self.jobs.iter().map(least).fold(Chance::ONE, Chance::min)
    }

    /// The trials at each look, and its error rate.
    fn looks(&self, job: &Job) -> (Vec<u64>, f64) {
        let doubled = |&trials: &u64| (trials < job.trials).then(|| job.trials.min(2 * trials));
        let looks: Vec<u64> = std::iter::successors(Some(job.trials.min(FIRST_LOOK)), doubled).collect();
        let alpha = THRESHOLD_ALPHA / self.jobs.len() as f64 / looks.len() as f64;
        (looks, alpha)
    }

    fn decide(
        &self,
        engine: &Engine,
        job: &Job,
        watch: &mut dyn FnMut(&Progress) -> anyhow::Result<()>,
    ) -> anyhow::Result<Evidence> {
        let (looks, alpha) = self.looks(job);
        let progress = Progress::new(Job { max_failures: None, ..job.clone() });
        let mut evidence =
            Evidence { progress, failure_interval: [Chance::ZERO, Chance::ONE], decision: Decision::Undecided };
        for trials in looks {
            let progress = &mut evidence.progress;
            progress.job.trials = trials;
            for batch in engine.start(vec![progress.remainder(Shard::WHOLE)]) {
                progress.add(&batch?.trials);
                watch(progress)?;
            }
            evidence.failure_interval = progress.estimate().failure_interval(alpha);
            evidence.decision = match evidence.failure_interval {
                [_, high] if high <= self.allowed => Decision::Reaches,
                [low, _] if low > self.allowed => Decision::Below,
                _ => continue,
            };
            break;
        }
        Ok(evidence)
    }
}
