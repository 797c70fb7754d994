//! The smallest m whose success rate reaches a target.
//!
//! Each m is judged by itself, from the smallest up, so nothing is assumed of how the rate moves with m.
//! The counts are looked at each time they double. The error rate is split evenly over every look at every
//! m, so all the intervals hold together, wherever the search stops.

use super::{Engine, Job, Shard, Standing};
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

/// Why one m was decided as it was.
pub struct Evidence {
    pub standing: Standing,
    pub failure_interval: [Chance; 2],
    pub decision: Decision,
}

/// Judges `jobs`, which differ in m alone and are sorted by it, up to the first that reaches `target`.
/// `watch` sees the counts as they come, for showing progress.
pub fn find_threshold(engine: &Engine, jobs: &[Job], target: f64, mut watch: impl FnMut(&Standing)) -> Vec<Evidence> {
    let mut findings = Vec::new();
    for job in jobs {
        let evidence = decide(engine, job, target, THRESHOLD_ALPHA / jobs.len() as f64, &mut watch);
        let is_answer = evidence.decision == Decision::Reaches;
        findings.push(evidence);
        if is_answer {
            break;
        }
    }
    findings
}

fn decide(engine: &Engine, job: &Job, target: f64, alpha: f64, watch: &mut impl FnMut(&Standing)) -> Evidence {
    let doubled = |&trials: &u64| (trials < job.trials).then(|| job.trials.min(2 * trials));
    let looks: Vec<u64> = std::iter::successors(Some(job.trials.min(FIRST_LOOK)), doubled).collect();
    let allowed = Chance::new(1.0 - target);
    let standing = Standing::new(Job { max_failures: None, ..job.clone() });
    let mut evidence =
        Evidence { standing, failure_interval: [Chance::ZERO, Chance::ONE], decision: Decision::Undecided };
    for &trials in &looks {
        let standing = &mut evidence.standing;
        standing.job.trials = trials;
        for batch in engine.start(vec![standing.remainder(Shard::WHOLE)]) {
            standing.add(&batch.trials);
            watch(standing);
        }
        evidence.failure_interval = standing.estimate().failure_interval(alpha / looks.len() as f64);
        evidence.decision = match evidence.failure_interval {
            [_, high] if high <= allowed => Decision::Reaches,
            [low, _] if low > allowed => Decision::Below,
            _ => continue,
        };
        break;
    }
    evidence
}
