//! Counting outcomes, and what the counts say.

use serde::{Deserialize, Serialize};

use super::{Job, Outcome, Shard, Task, Trial};
use crate::stats::{Count, Estimate, Stratum};

#[derive(Clone, Copy, Default, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct Tally {
    pub trials: u64,
    pub wrong: u64,
    pub declined: u64,
    pub exhausted: u64,
    pub steps: u64,
    pub first_failure: Option<u64>,
}

impl Tally {
    pub fn failures(&self) -> u64 {
        self.wrong + self.declined + self.exhausted
    }

    pub fn count(&self) -> Count {
        Count { failures: self.failures(), trials: self.trials }
    }

    pub fn mean_steps(&self) -> Option<f64> {
        (self.trials > 0).then(|| self.steps as f64 / self.trials as f64)
    }

    /// Counts a trial that comes after all those counted so far.
    fn add(&mut self, trial: &Trial) {
        self.trials += 1;
        self.steps = self.steps.saturating_add(trial.steps);
        match trial.outcome {
            Outcome::Success => return,
            Outcome::Wrong => self.wrong += 1,
            Outcome::Declined => self.declined += 1,
            Outcome::Exhausted => self.exhausted += 1,
        }
        self.first_failure.get_or_insert(trial.index);
    }

    /// The tally of the trials of both, which have none in common.
    pub fn merged(self, other: Self) -> Self {
        Self {
            trials: self.trials + other.trials,
            wrong: self.wrong + other.wrong,
            declined: self.declined + other.declined,
            exhausted: self.exhausted + other.exhausted,
            steps: self.steps.saturating_add(other.steps),
            first_failure: self.first_failure.into_iter().chain(other.first_failure).min(),
        }
    }
}

/// A job, and the tallies of the first trials of its shard.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct Standing {
    #[serde(rename = "spec")]
    pub job: Job,
    /// One for each stratum.
    pub tallies: Vec<Tally>,
    /// The wrapping sum of `Trial::checksum` over the trials that `record` keeps.
    pub row_checksum: u64,
}

impl Standing {
    pub fn new(job: Job) -> Self {
        Self { tallies: vec![Tally::default(); job.point.shapes().len()], job, row_checksum: 0 }
    }

    /// Counts the next trials of the shard.
    pub fn add(&mut self, trials: &[Trial]) {
        let Some(first) = trials.first() else { return };
        let strata = self.tallies.len();
        for (trial, stratum) in trials.iter().zip((0..strata).cycle().skip((first.index % strata as u64) as usize)) {
            self.tallies[stratum].add(trial);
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
        let (Job { point, seed, trials, max_failures, .. }, total) = (&self.job, self.total());
        let failures_left = max_failures.map(|most| most.saturating_sub(total.failures()));
        let end = if failures_left == Some(0) { 0 } else { shard.share(*trials) * self.strata() };
        let positions = total.trials..end.max(total.trials);
        Task { point: *point, seed: *seed, shard, positions, max_failures: failures_left }
    }

    pub fn is_finished(&self, shard: Shard) -> bool {
        self.remainder(shard).positions.is_empty()
    }

    pub fn estimate(&self) -> Estimate {
        let Some(codimensions) = self.job.point.strata() else { return Estimate::Plain(self.tallies[0].count()) };
        let law = self.job.point.syndrome_law();
        let unrun = law.codimension_at_least(codimensions.end() + 1);
        let stratum = |(c, tally): (usize, &Tally)| Stratum { weight: law.codimension(c), count: tally.count() };
        Estimate::Stratified { strata: codimensions.zip(&self.tallies).map(stratum).collect(), unrun }
    }
}

impl Trial {
    /// Tells an edited or misplaced row from the one that was written. It is part of the format version.
    pub fn checksum(&self) -> u64 {
        let details = u64::from(self.syndrome_dim) << 24 | u64::from(self.recovered_dim) << 8 | self.outcome as u64;
        [self.index, details, self.steps].into_iter().fold(1, |state, word| {
            let product = u128::from(state ^ word) * 0x9e37_79b9_7f4a_7c15;
            product as u64 ^ (product >> 64) as u64
        })
    }
}
