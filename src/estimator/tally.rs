//! Counting outcomes.

use crate::experiment::{Outcome, Trial};
use crate::stats::Count;

/// The outcomes of some trials of one stratum.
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
    pub fn add(&mut self, trial: &Trial) {
        self.trials += 1;
        self.steps = self.steps.saturating_add(trial.steps);
        if let Some(count) = self.count_of(trial.outcome) {
            *count += 1;
        }
        if trial.outcome.is_failure() {
            self.first_failure.get_or_insert(trial.index);
        }
    }

    /// Undoes `add` for the latest trial.
    pub fn remove(&mut self, trial: &Trial) {
        self.trials -= 1;
        self.steps = self.steps.saturating_sub(trial.steps);
        if let Some(count) = self.count_of(trial.outcome) {
            *count -= 1;
        }
        self.first_failure = self.first_failure.filter(|&first| first != trial.index);
    }

    /// `None` for the successes, which are the trials that no other count has.
    fn count_of(&mut self, outcome: Outcome) -> Option<&mut u64> {
        match outcome {
            Outcome::Success => None,
            Outcome::Wrong => Some(&mut self.wrong),
            Outcome::Declined => Some(&mut self.declined),
            Outcome::Exhausted => Some(&mut self.exhausted),
            Outcome::Void => Some(&mut self.void),
            Outcome::Uncounted => Some(&mut self.uncounted),
        }
    }

    /// The sum of two tallies that have no trial in common.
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
