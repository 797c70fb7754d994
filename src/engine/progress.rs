//! How far a job has come.

use std::sync::Arc;

use super::Task;
use crate::estimator::{Design, Schedule, Tally};
use crate::experiment::{Job, Shard, Trial};
use crate::stats::Estimate;

/// A job, and the tallies of the first trials of its shard.
#[derive(Clone, PartialEq, Debug)]
pub struct Progress {
    pub job: Job,
    /// A tally for each stratum.
    pub tallies: Vec<Tally>,
    /// The wrapping sum of `Trial::checksum` over the trials that `record` keeps.
    pub row_checksum: u64,
    pub schedule: Schedule,
    /// For each stratum, the time of the trials that this process timed.
    timings: Vec<Timing>,
}

#[derive(Clone, Copy, Default, PartialEq, Debug)]
struct Timing {
    trials: u64,
    nanoseconds: u64,
}

impl Progress {
    pub fn new(job: Job) -> Self {
        let design = Design::of(&job);
        let strata = design.strata.len();
        Self {
            job,
            tallies: vec![Tally::default(); strata],
            row_checksum: 0,
            schedule: design.schedule(),
            timings: vec![Timing::default(); strata],
        }
    }

    /// Counts trials that follow those counted in their strata.
    pub fn add(&mut self, trials: &[Trial]) {
        for trial in trials {
            let (stratum, _) = self.schedule.locate(trial.index);
            self.tallies[stratum].add(trial);
            self.timings[stratum].trials += u64::from(trial.decode_nanoseconds > 0);
            self.timings[stratum].nanoseconds += trial.decode_nanoseconds;
            if self.job.record.keeps(trial.outcome) {
                self.row_checksum = self.row_checksum.wrapping_add(trial.checksum());
            }
        }
    }

    /// Takes back the latest trial that was counted.
    pub fn remove(&mut self, trial: &Trial) {
        let (stratum, _) = self.schedule.locate(trial.index);
        self.tallies[stratum].remove(trial);
        if self.job.record.keeps(trial.outcome) {
            self.row_checksum = self.row_checksum.wrapping_sub(trial.checksum());
        }
    }

    pub fn total(&self) -> Tally {
        self.tallies.iter().copied().fold(Tally::default(), Tally::merged)
    }

    /// How many of the job's trials, over all strata, belong to this shard.
    pub fn share(&self, shard: Shard) -> u64 {
        self.schedule.share(shard, self.job.trials)
    }

    /// The rounds counted so far. Each stratum but the minor ones has a trial in every round.
    pub fn rounds(&self, shard: Shard) -> u64 {
        let counted = self.tallies.iter().map(|tally| tally.trials).max().unwrap_or(0);
        let is_whole = shard == Shard::WHOLE && self.total().trials == self.share(shard);
        if is_whole { self.job.trials } else { counted }
    }

    /// The position of a trial among the shard's trials, or `None` if it is not one of them.
    pub fn position_of(&self, shard: Shard, index: u64) -> Option<u64> {
        shard.position_of(index, self.schedule.cycle())
    }

    /// The trials that `shard` has yet to run.
    pub fn remainder(&self, shard: Shard) -> Task {
        let job = Arc::new(self.job.clone());
        let done = self.total();
        let max_failures = job.max_failures.map(|most| most.saturating_sub(done.failures()));
        let end = if self.is_finished(shard) { done.trials } else { self.share(shard) };
        Task { job, shard, positions: done.trials..end, only_stratum: None, max_failures }
    }

    pub fn is_finished(&self, shard: Shard) -> bool {
        let done = self.total();
        done.trials >= self.share(shard) || self.job.max_failures.is_some_and(|most| done.failures() >= most)
    }

    pub fn estimate(&self) -> Estimate {
        Design::of(&self.job).estimate(&self.tallies)
    }

    /// The mean time in the decoder. Strata count by their weights, so rare instances count as seldom as they occur.
    pub fn decode_microseconds(&self, design: &Design) -> Option<f64> {
        let mut weighted_time = 0.0;
        let mut weight = 0.0;
        for ((timing, tally), stratum) in self.timings.iter().zip(&self.tallies).zip(&design.strata) {
            if timing.trials > 0 {
                let share = stratum.weight.value.value() * (tally.trials - tally.void) as f64 / tally.trials as f64;
                weighted_time += share * timing.nanoseconds as f64 / timing.trials as f64;
                weight += share;
            }
        }
        (weight > 0.0).then(|| weighted_time / weight / 1000.0)
    }
}
