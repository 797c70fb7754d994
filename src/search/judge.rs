//! Deciding by trials whether one candidate reaches the target.
//!
//! A stratum's count is looked at each time its trials double. The error rate is split evenly over every look at
//! every candidate, so all the intervals hold together, whichever strata grow and wherever the search goes.

use anyhow::Result;

use super::{Attack, Ledger};
use crate::engine::{Engine, Interruption, Progress, Task};
use crate::estimator::Design;
use crate::experiment::{Estimator, FEASIBLE_TRIALS, Job, Record, Shard};
use crate::keyword::keyword_enum;
use crate::stats::LogNumber;

/// The chance that any decision of one search is wrong.
pub const THRESHOLD_ALPHA: f64 = 0.05;
/// The trials of each stratum at the first look.
const FIRST_LOOK: u64 = 16;
/// A stratum waits while its interval is narrower than this share of the widest that can still narrow.
const WAITING_SHARE: f64 = 0.25;
/// A candidate that can never be shown to reach the target is no answer, whether it misses or stays undecided. So
/// a stratum is probed for failures only with its trials divided by this, or with `LEAST_PROBE` if that is more.
const PROBES_IN_ALL: u64 = 512;
const LEAST_PROBE: u64 = 1024;
/// The share of the target within which a proven rate is undecided. Such a rate may be the target itself, to more
/// digits than the arithmetic has.
const ROUNDING: f64 = 1e-11;

keyword_enum! {
    /// What the trials of a candidate show, in the words that programs read.
    pub enum Decision {
        Reaches = "reaches",
        Misses = "below",
        Undecided = "undecided",
    }
}

/// Why one candidate was decided as it was.
#[derive(Clone)]
pub struct Evidence {
    pub progress: Progress,
    pub failure_interval: [LogNumber; 2],
    pub decision: Decision,
    /// Whether the candidate is undecided, and more trials might decide it.
    pub lacks_trials: bool,
    /// The attacks that the candidate resists, if they were priced.
    pub attacks: Vec<Attack>,
}

impl Evidence {
    pub fn job(&self) -> &Job {
        &self.progress.job
    }

    /// Whether the candidate is no larger than the other in m or in length.
    pub fn is_within(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|evidence| evidence.job().point.code);
        own.m <= others.m && own.n <= others.n
    }
}

/// The standard to which the candidates of one search are held.
#[derive(Clone, Copy)]
pub struct Judge {
    /// The highest failure rate that reaches the target.
    pub allowed: LogNumber,
    /// How many candidates share the error rate.
    pub candidates: usize,
}

/// Is shown the ledger, and the candidate's counts, after each batch of trials. An error cuts the trials short.
type BatchObserver<'a> = &'a mut dyn FnMut(&Ledger, &Progress) -> Result<()>;

impl Judge {
    /// Runs trials until they decide the candidate, or no more would help.
    pub fn decide(&self, job: &Job, engine: &Engine, ledger: &mut Ledger, observer: BatchObserver) -> Result<Evidence> {
        let mut progress = Progress::new(Job { max_failures: None, record: Record::None, ..job.clone() });
        // For each stratum, its trials at the next look.
        let mut goals = vec![0; progress.tallies.len()];
        loop {
            let growing = match self.decision(&progress) {
                (Decision::Undecided, _) if progress.total().trials == 0 => (0..goals.len()).collect(),
                (Decision::Undecided, _) => self.strata_to_grow(&progress, job.trials),
                _ => Vec::new(),
            };
            if growing.is_empty() {
                return Ok(self.evidence(progress));
            }
            for stratum in growing {
                goals[stratum] = look_after(goals[stratum], job);
            }
            run_to_goals(&mut progress, &goals, engine, ledger, observer)?;
        }
    }

    /// What a candidate's final counts show.
    pub fn evidence(&self, progress: Progress) -> Evidence {
        let (decision, failure_interval) = self.decision(&progress);
        let lacks_trials =
            decision == Decision::Undecided && !self.strata_to_grow(&progress, FEASIBLE_TRIALS).is_empty();
        Evidence { progress, failure_interval, decision, lacks_trials, attacks: Vec::new() }
    }

    /// Certain failures may decide before any trial. A proof of success is always checked by some.
    fn decision(&self, progress: &Progress) -> (Decision, [LogNumber; 2]) {
        let interval @ [low, high] =
            progress.estimate().failure_interval(alpha_of_look(&progress.job, self.candidates));
        let decision = if self.is_within(high) && progress.total().trials > 0 {
            Decision::Reaches
        } else if self.is_beyond(low) {
            Decision::Misses
        } else {
            Decision::Undecided
        };
        (decision, interval)
    }

    /// The strata that keep the interval widest, or none if all that may still grow to `most_trials` could not decide the
    /// candidate together.
    fn strata_to_grow(&self, progress: &Progress, most_trials: u64) -> Vec<usize> {
        let Progress { job, tallies, .. } = progress;
        let unfinished = (0..tallies.len()).filter(|&stratum| tallies[stratum].trials < most_trials);
        if job.point.estimator != Estimator::Planted {
            return unfinished.collect();
        }
        let alpha = alpha_of_look(job, self.candidates);
        let design = Design::of(job);
        let estimate = design.estimate(tallies);
        let bounds = estimate.stratum_bounds(alpha);
        let [low, high] = estimate.failure_interval(alpha);
        let width = |stratum: usize| bounds[stratum][1].minus(bounds[stratum][0]);

        let least_countable = LogNumber::new(1.0 / most_trials as f64);
        let open: Vec<_> =
            unfinished.filter(|&stratum| design.strata[stratum].proof.room() > least_countable).collect();
        let in_upper_bound = || open.iter().copied().filter(|&stratum| design.strata[stratum].is_in_upper_bound);
        // Even without a failure, a stratum keeps a bound of about this times its weight.
        let clean_rate = LogNumber::new(libm::log(2.0 * tallies.len() as f64 / alpha) / most_trials as f64);
        let kept: LogNumber =
            in_upper_bound().map(|stratum| width(stratum).min(design.strata[stratum].weight.value * clean_rate)).sum();
        let removable: LogNumber = in_upper_bound().map(width).sum();
        let could_reach = (high + kept).capped() <= (self.surely_within() + removable).capped();
        let could_miss = self.is_beyond(low + open.iter().map(|&stratum| width(stratum)).sum());
        let seems_to_miss = estimate.failure_rate() > Some(self.allowed);

        let is_worth_growing = |&stratum: &usize| {
            let is_probing = tallies[stratum].trials < LEAST_PROBE.max(most_trials / PROBES_IN_ALL);
            (could_reach && design.strata[stratum].is_in_upper_bound) || (could_miss && (seems_to_miss || is_probing))
        };
        let relevant = open.iter().copied().filter(|&stratum| could_miss || design.strata[stratum].is_in_upper_bound);
        let widest = relevant.map(width).fold(LogNumber::ZERO, LogNumber::max);
        let is_wide = |&stratum: &usize| width(stratum) >= widest * LogNumber::new(WAITING_SHARE);
        let growing: Vec<_> = open.iter().copied().filter(is_worth_growing).filter(is_wide).collect();
        if growing.is_empty() && could_reach && design.strata.iter().any(|stratum| !stratum.is_in_upper_bound) {
            // The widest strata only count towards the lower bound, and have been probed. The others must not wait for them.
            return in_upper_bound().collect();
        }
        growing
    }

    fn surely_within(&self) -> LogNumber {
        self.allowed * LogNumber::new(1.0 - ROUNDING)
    }

    /// Whether an upper bound shows that the target is reached.
    pub fn is_within(&self, bound: LogNumber) -> bool {
        bound <= self.surely_within()
    }

    /// Whether a lower bound shows that the target is missed.
    pub fn is_beyond(&self, bound: LogNumber) -> bool {
        bound > self.allowed * LogNumber::new(1.0 + ROUNDING)
    }
}

fn run_to_goals(
    progress: &mut Progress,
    goals: &[u64],
    engine: &Engine,
    ledger: &mut Ledger,
    observer: BatchObserver,
) -> Result<()> {
    ledger.recall(progress, goals);
    let whole = progress.remainder(Shard::WHOLE);
    let to_goal = |(stratum, &goal): (usize, &u64)| Task {
        positions: progress.tallies[stratum].trials..goal,
        only_stratum: Some(stratum),
        ..whole.clone()
    };
    for batch in engine.start(goals.iter().enumerate().map(to_goal).collect()) {
        progress.add(&batch.map_err(Interruption::from)?.trials);
        ledger.note_progress(progress);
        observer(ledger, progress)?;
    }
    ledger.note_look(progress);
    Ok(())
}

/// The least upper bound that a job's trials could give, in a search of so many candidates.
pub fn least_upper_bound(job: &Job, candidates: usize) -> LogNumber {
    Design::of(job).estimate_without_trials().least_upper_bound(job.trials, alpha_of_look(job, candidates))
}

/// The error rate of one look at the counts. A look before any trial cannot err.
fn alpha_of_look(job: &Job, candidates: usize) -> f64 {
    let next = |&trials: &u64| (trials < job.trials).then(|| look_after(trials, job));
    let looks = std::iter::successors(next(&0), next).count();
    THRESHOLD_ALPHA / candidates as f64 / looks as f64
}

/// A stratum's trials at the first look with more than so many.
fn look_after(trials: u64, job: &Job) -> u64 {
    (trials + 1).next_power_of_two().max(FIRST_LOOK).min(job.trials)
}
