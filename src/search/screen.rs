//! Ruling a candidate out by formulas alone, which is far cheaper than pricing its attacks or running its trials.

use super::Reason;
use super::judge::{Judge, least_upper_bound};
use crate::estimator::{Tally, least_degree, least_failure_rate, predicted_failure, trial_cost};
use crate::experiment::Job;

/// Why the job can be no answer, if formulas say so. The cheapest come first.
pub fn screen(job: &Job, judge: &Judge) -> Option<Reason> {
    let point = &job.point;
    if judge.is_beyond(least_failure_rate(point)) {
        return Some(Reason::MustMiss);
    }
    // In such a field a decoder fails nearly always, so only a target that allows most trials to fail could be reached.
    if least_degree(point).is_some_and(|least| point.code.m < least) && judge.allowed.value() < 0.5 {
        return Some(Reason::PredictedToMiss);
    }
    if !judge.is_within(least_upper_bound(job, judge.candidates)) {
        let is_predicted_to_miss =
            predicted_failure(point, &Tally::default()).is_some_and(|rate| judge.is_beyond(rate));
        return Some(if is_predicted_to_miss { Reason::PredictedToMiss } else { Reason::CannotBeShown });
    }
    trial_cost(point).err().map(|_| Reason::TooSlow)
}
