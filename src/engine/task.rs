//! A stretch of trials to run.

use std::ops::Range;
use std::sync::Arc;

use crate::estimator::Schedule;
use crate::experiment::{Job, Shard};

/// Some consecutive trials of one job, by their positions in a shard.
#[derive(Clone)]
pub struct Task {
    pub job: Arc<Job>,
    pub shard: Shard,
    pub positions: Range<u64>,
    /// If this is set, the positions count the trials of that stratum alone.
    pub only_stratum: Option<usize>,
    /// The task ends with the trial that brings this many failures, which is at least 1.
    pub max_failures: Option<u64>,
}

impl Task {
    pub fn trials(&self) -> u64 {
        self.positions.end - self.positions.start
    }

    /// The index of the trial at `position`.
    pub(super) fn trial_at(&self, position: u64, schedule: &Schedule) -> u64 {
        let position = self.only_stratum.map_or(position, |stratum| schedule.index_of(stratum, position));
        self.shard.trial_at(position, schedule.cycle())
    }
}
