//! How far a job has come.

use std::sync::Arc;

use super::Task;
use crate::estimator::Tally;
use crate::experiment::{Job, Shard, Trial};
use crate::stats::Estimate;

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
