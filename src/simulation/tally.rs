//! Counting outcomes, and what the counts say.

use std::sync::Arc;

use super::{Job, Outcome, Shard, Task, Trial};
use crate::stats::{Count, Estimate};

#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Tally {
    pub trials: u64,
    pub wrong: u64,
    pub declined: u64,
    pub exhausted: u64,
    pub void: u64,
    pub uncounted: u64,
    pub steps: u64,
    pub first_failure: Option<u64>,
}

impl Tally {
    pub fn failures(&self) -> u64 {
        self.wrong + self.declined + self.exhausted
    }

    pub fn successes(&self) -> u64 {
        self.trials - self.failures() - self.void - self.uncounted
    }

    pub fn count(&self) -> Count {
        Count { failures: self.failures(), trials: self.trials }
    }

    pub fn mean_steps(&self) -> Option<f64> {
        (self.trials > self.void).then(|| self.steps as f64 / (self.trials - self.void) as f64)
    }

    /// Counts a trial that comes after all those counted so far.
    fn add(&mut self, trial: &Trial) {
        self.trials += 1;
        self.steps = self.steps.saturating_add(trial.steps);
        match trial.outcome {
            Outcome::Success => {}
            Outcome::Wrong => self.wrong += 1,
            Outcome::Declined => self.declined += 1,
            Outcome::Exhausted => self.exhausted += 1,
            Outcome::Void => self.void += 1,
            Outcome::Uncounted => self.uncounted += 1,
        }
        if trial.outcome.is_failure() {
            self.first_failure.get_or_insert(trial.index);
        }
    }

    /// The tally of the trials of both, which have none in common.
    pub fn merged(self, other: Self) -> Self {
        Self {
            trials: self.trials + other.trials,
            wrong: self.wrong + other.wrong,
            declined: self.declined + other.declined,
            exhausted: self.exhausted + other.exhausted,
            void: self.void + other.void,
            uncounted: self.uncounted + other.uncounted,
            steps: self.steps.saturating_add(other.steps),
            first_failure: self.first_failure.into_iter().chain(other.first_failure).min(),
        }
    }
}

/// A job, and the tallies of the first trials of its shard.
#[derive(Clone, PartialEq, Debug)]
pub struct Progress {
    pub job: Job,
    /// One for each stratum.
    pub tallies: Vec<Tally>,
    /// The wrapping sum of `Trial::checksum` over the trials that `record` keeps.
    pub row_checksum: u64,
}

impl Progress {
    pub fn new(job: Job) -> Self {
        Self { tallies: vec![Tally::default(); job.point.design().strata.len()], job, row_checksum: 0 }
    }

    /// Counts trials that follow those counted in their strata.
    pub fn add(&mut self, trials: &[Trial]) {
        let strata = self.strata();
        for trial in trials {
            self.tallies[(trial.index % strata) as usize].add(trial);
            if self.job.record.keeps(trial.outcome) {
                self.row_checksum = self.row_checksum.wrapping_add(trial.checksum());
            }
        }
    }

    pub fn total(&self) -> Tally {
        self.tallies.iter().copied().fold(Tally::default(), Tally::merged)
    }

    pub fn strata(&self) -> u64 {
        self.tallies.len() as u64
    }

    /// The trials that `shard` has yet to run.
    pub fn remainder(&self, shard: Shard) -> Task {
        let (job, done) = (Arc::new(self.job.clone()), self.total());
        let max_failures = job.max_failures.map(|most| most.saturating_sub(done.failures()));
        let end = if self.is_finished(shard) { done.trials } else { shard.share(job.trials) * self.strata() };
        Task { job, shard, positions: done.trials..end, only_stratum: None, max_failures }
    }

    pub fn is_finished(&self, shard: Shard) -> bool {
        let done = self.total();
        done.trials >= shard.share(self.job.trials) * self.strata()
            || self.job.max_failures.is_some_and(|most| done.failures() >= most)
    }

    pub fn estimate(&self) -> Estimate {
        self.job.point.design().estimate(&self.tallies)
    }
}
