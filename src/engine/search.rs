//! The smallest value of a key whose failure rate is within a target.
//!
//! Each value is judged by itself, from the smallest up, so nothing is assumed of how the rate moves with it.
//! A stratum's count is looked at each time its trials double. The error rate is split evenly over every look at
//! every value, so all the intervals hold together, whichever strata grow and wherever the search stops.

use super::{Engine, Progress, Task};
use crate::experiment::{Estimator, Job, Shard};
use crate::keyword::keyword_enum;
use crate::stats::Chance;

/// The chance that any decision of one search is wrong.
pub const THRESHOLD_ALPHA: f64 = 0.05;
const FIRST_LOOK: u64 = 16;
/// A stratum waits while its interval is narrower than this share of the widest that can still narrow.
const WAITING_SHARE: f64 = 0.25;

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
        let least = |job: &Job| Progress::new(job.clone()).estimate().least_upper_bound(job.trials, self.alpha(job));
        self.jobs.iter().map(least).fold(Chance::ONE, Chance::min)
    }

    /// The error rate of one look.
    fn alpha(&self, job: &Job) -> f64 {
        let looks = std::iter::successors(next_look(job, 0), |&trials| next_look(job, trials)).count();
        THRESHOLD_ALPHA / self.jobs.len() as f64 / looks as f64
    }

    fn decide(
        &self,
        engine: &Engine,
        job: &Job,
        watch: &mut dyn FnMut(&Progress) -> anyhow::Result<()>,
    ) -> anyhow::Result<Evidence> {
        let (alpha, mut progress) = (self.alpha(job), Progress::new(Job { max_failures: None, ..job.clone() }));
        let (whole, mut growing) = (progress.remainder(Shard::WHOLE), Vec::from_iter(0..progress.tallies.len()));
        loop {
            let to_next_look = |stratum: usize| {
                let done = progress.tallies[stratum].trials;
                Some(Task {
                    positions: done..next_look(job, done)?,
                    only_stratum: Some(stratum as u64),
                    ..whole.clone()
                })
            };
            for batch in engine.start(growing.into_iter().filter_map(to_next_look).collect()) {
                progress.add(&batch?.trials);
                watch(&progress)?;
            }
            let failure_interval = progress.estimate().failure_interval(alpha);
            let decision = match failure_interval {
                [_, high] if high <= self.allowed => Decision::Reaches,
                [low, _] if low > self.allowed => Decision::Below,
                _ => Decision::Undecided,
            };
            growing = self.strata_to_grow(&progress, alpha);
            if decision != Decision::Undecided || growing.is_empty() {
                return Ok(Evidence { progress, failure_interval, decision });
            }
        }
    }

    /// Those that keep the interval widest, or none if all that may still grow could not decide it together.
    fn strata_to_grow(&self, progress: &Progress, alpha: f64) -> Vec<usize> {
        let Progress { job, tallies, .. } = progress;
        let unfinished = (0..tallies.len()).filter(|&stratum| tallies[stratum].trials < job.trials);
        // The others grow evenly, which keeps the figures that earlier releases gave.
        if job.point.estimator != Estimator::Planted {
            return unfinished.collect();
        }
        let estimate = progress.estimate();
        let (bounds, [low, high]) = (estimate.stratum_bounds(alpha), estimate.failure_interval(alpha));
        let width = |stratum: usize| bounds[stratum][1].minus(bounds[stratum][0]);
        let widths = unfinished.clone().map(width);
        let (together, widest) = (widths.clone().sum::<Chance>(), widths.fold(Chance::ZERO, Chance::max));
        let could_decide = low + together > self.allowed || high <= self.allowed + together;
        unfinished.filter(|&stratum| could_decide && width(stratum) >= widest * Chance::new(WAITING_SHARE)).collect()
    }
}

/// A stratum's trials at the look after that at `trials`, if there is one.
fn next_look(job: &Job, trials: u64) -> Option<u64> {
    (trials < job.trials).then(|| (2 * trials).max(FIRST_LOOK).min(job.trials))
}
