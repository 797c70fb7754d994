//! The smallest value of a key whose failure rate is within a target, or the smallest pairs of m and a length.
//!
//! A stratum's count is looked at each time its trials double. The error rate is split evenly over every look at
//! every candidate, so all the intervals hold together, whichever strata grow and wherever the search goes.

use anyhow::Result;

use super::{Engine, Progress, Task};
use crate::estimator::Design;
use crate::experiment::{Estimator, FEASIBLE_TRIALS, Job, Record, Shard};
use crate::keyword::keyword_enum;
use crate::stats::{Count, LogNumber};

/// The chance that any decision of one search is wrong.
pub const THRESHOLD_ALPHA: f64 = 0.05;
const FIRST_LOOK: u64 = 16;
/// A stratum waits while its interval is narrower than this share of the widest that can still narrow.
const WAITING_SHARE: f64 = 0.25;
/// A candidate that can never be shown to reach the target is no answer, whether it misses or stays undecided. So
/// a stratum is probed for failures only with this fraction of its trials, or with the least probe.
const PROBES_IN_ALL: u64 = 512;
const LEAST_PROBE: u64 = 1024;
/// A proven rate may be the target itself, to more digits than the arithmetic has. Within this share, it is undecided.
const ROUNDING: f64 = 1e-11;

keyword_enum! {
    /// In the words that programs read.
    pub enum Decision {
        Reaches = "reaches",
        Misses = "below",
        Undecided = "undecided",
    }
}

/// The trials of one candidate so far. It is all that a search needs to go on as if it had never stopped.
#[derive(Clone)]
pub struct Inquiry {
    pub progress: Progress,
    /// For each stratum, its trials at the next look.
    pub goals: Vec<u64>,
}

/// Whoever started the search.
pub trait SearchWatcher {
    /// What an earlier search has of this candidate.
    fn recall(&mut self, job: &Job) -> Option<Inquiry>;
    /// Sees the counts as they come. An error cuts the search short.
    fn advance(&mut self, inquiry: &Inquiry) -> Result<()>;
}

/// Why one candidate was decided as it was.
pub struct Evidence {
    pub progress: Progress,
    pub failure_interval: [LogNumber; 2],
    pub decision: Decision,
    /// It is undecided, and more trials might decide it.
    pub lacks_trials: bool,
}

pub struct Search {
    /// They differ in the keys that vary, and are sorted by them. There is at least one.
    pub jobs: Vec<Job>,
    /// Both m and the length vary.
    pub is_grid: bool,
    /// The failure rate that is allowed.
    pub allowed: LogNumber,
    /// In the order in which the candidates were judged.
    pub evidence: Vec<Evidence>,
    pub is_over: bool,
}

impl Search {
    /// The candidates that reach the target and that no other beats in both m and length, the smallest key first.
    pub fn answers(&self) -> Vec<&Evidence> {
        let reaching = || self.evidence.iter().filter(|evidence| evidence.decision == Decision::Reaches);
        let code = |evidence: &Evidence| evidence.progress.job.point.code;
        let beats = |one: &Evidence, other: &Evidence| {
            code(one) != code(other) && code(one).m <= code(other).m && code(one).n <= code(other).n
        };
        let mut answers: Vec<_> =
            reaching().filter(|evidence| !reaching().any(|other| beats(other, evidence))).collect();
        answers.sort_by(|a, b| code(a).key_digits().cmp(&code(b).key_digits()));
        answers
    }

    /// Gathers the evidence.
    pub fn run(&mut self, engine: &Engine, watcher: &mut dyn SearchWatcher) -> Result<()> {
        let judge = Judge { engine, allowed: self.allowed, candidates: self.jobs.len() };
        let mut reaches = |job: &Job| {
            let evidence = judge.decide(job, watcher)?;
            let decision = evidence.decision;
            self.evidence.push(evidence);
            Ok(decision == Decision::Reaches)
        };
        if self.is_grid {
            walk_grid(&self.jobs, &mut reaches)?
        } else {
            walk_line(&self.jobs, &mut reaches)?
        }
        self.is_over = true;
        Ok(())
    }

    /// The least failure rate that the trials could show any of the jobs to be within.
    pub fn least_target(&self) -> LogNumber {
        let least = |job: &Job| {
            let clean = |_, _| Count { failures: 0, trials: job.trials };
            Progress::new(job.clone()).estimate().projected_upper_bound(clean, alpha_of_look(job, self.jobs.len()))
        };
        // On a grid, the longest code of each m stands for the others.
        let rows = self.jobs.chunk_by(|a, b| self.is_grid && a.point.code.m == b.point.code.m);
        rows.filter_map(<[Job]>::last).map(least).fold(LogNumber::ONE, LogNumber::min)
    }
}

type Reaches<'a> = &'a mut dyn FnMut(&Job) -> Result<bool>;

/// Each value is judged by itself, from the smallest up, so nothing is assumed of how the rate moves with it.
fn walk_line(jobs: &[Job], reaches: Reaches) -> Result<()> {
    for job in jobs {
        if reaches(job)? {
            break;
        }
    }
    Ok(())
}

/// At each m, from the smallest up, it bisects the lengths below the shortest that has reached the target so far. That
/// assumes that at one m, a longer code never fails more often.
fn walk_grid(jobs: &[Job], reaches: Reaches) -> Result<()> {
    let mut shortest = usize::MAX;
    for row in jobs.chunk_by(|a, b| a.point.code.m == b.point.code.m) {
        let shorter = row.partition_point(|job| job.point.code.n < shortest);
        if shorter == 0 || !reaches(&row[shorter - 1])? {
            continue;
        }
        let (mut first_open, mut reached) = (0, shorter - 1);
        while first_open < reached {
            let middle = first_open.midpoint(reached);
            if reaches(&row[middle])? { reached = middle } else { first_open = middle + 1 }
        }
        shortest = row[reached].point.code.n;
    }
    Ok(())
}

struct Judge<'a> {
    engine: &'a Engine,
    allowed: LogNumber,
    candidates: usize,
}

impl Judge<'_> {
    fn decide(&self, job: &Job, watcher: &mut dyn SearchWatcher) -> Result<Evidence> {
        let mut inquiry = self.open(job, watcher);
        let alpha = alpha_of_look(&inquiry.progress.job, self.candidates);
        loop {
            self.run_to_goals(&mut inquiry, watcher)?;
            let Inquiry { progress, goals } = &mut inquiry;
            let failure_interval = progress.estimate().failure_interval(alpha);
            let has_started = progress.total().trials > 0;
            // Certain failures may decide before any trial. A proof of success is always checked by some.
            let decision = match failure_interval {
                [_, high] if high <= self.surely_within() && has_started => Decision::Reaches,
                [low, _] if low > self.surely_beyond() => Decision::Misses,
                _ => Decision::Undecided,
            };
            let growing = match decision {
                Decision::Undecided if !has_started => (0..goals.len()).collect(),
                Decision::Undecided => self.strata_to_grow(progress, alpha, progress.job.trials),
                _ => Vec::new(),
            };
            if growing.is_empty() {
                let lacks_trials = decision == Decision::Undecided
                    && !self.strata_to_grow(progress, alpha, FEASIBLE_TRIALS).is_empty();
                return Ok(Evidence { progress: inquiry.progress, failure_interval, decision, lacks_trials });
            }
            for stratum in growing {
                goals[stratum] = look_from(&progress.job, goals[stratum] + 1);
            }
        }
    }

    fn open(&self, job: &Job, watcher: &mut dyn SearchWatcher) -> Inquiry {
        let mut progress = Progress::new(Job { max_failures: None, record: Record::None, ..job.clone() });
        let Some(earlier) = watcher.recall(job).filter(|earlier| earlier.progress.job.streams == job.streams) else {
            return Inquiry { goals: vec![0; progress.tallies.len()], progress };
        };
        // With another number of trials, the earlier search's last look may be none of this one's.
        progress.job.trials = earlier.goals.iter().copied().fold(job.trials, u64::max);
        progress.tallies = earlier.progress.tallies;
        Inquiry { goals: earlier.goals.iter().map(|&goal| look_from(&progress.job, goal)).collect(), progress }
    }

    fn run_to_goals(&self, inquiry: &mut Inquiry, watcher: &mut dyn SearchWatcher) -> Result<()> {
        let whole = inquiry.progress.remainder(Shard::WHOLE);
        let to_goal = |(stratum, &goal): (usize, &u64)| Task {
            positions: inquiry.progress.tallies[stratum].trials..goal,
            only_stratum: Some(stratum),
            ..whole.clone()
        };
        for batch in self.engine.start(inquiry.goals.iter().enumerate().map(to_goal).collect()) {
            inquiry.progress.add(&batch?.trials);
            watcher.advance(inquiry)?;
        }
        Ok(())
    }

    /// Those that keep the interval widest, or none if all that may still grow to `most_trials` could not decide it together.
    fn strata_to_grow(&self, progress: &Progress, alpha: f64, most_trials: u64) -> Vec<usize> {
        let Progress { job, tallies, .. } = progress;
        let unfinished = (0..tallies.len()).filter(|&stratum| tallies[stratum].trials < most_trials);
        if job.point.estimator != Estimator::Planted {
            return unfinished.collect();
        }
        let design = Design::of(&job);
        let estimate = design.estimate(tallies);
        let (bounds, [low, high]) = (estimate.stratum_bounds(alpha), estimate.failure_interval(alpha));
        let room = |stratum: usize| design.strata[stratum].proof.ceiling.minus(design.strata[stratum].proof.floor);
        let open = unfinished.filter(|&stratum| room(stratum) > LogNumber::new(1.0 / most_trials as f64));
        let width = |stratum: usize| bounds[stratum][1].minus(bounds[stratum][0]);
        let together: LogNumber = open.clone().map(width).sum();
        let widest = open.clone().map(width).fold(LogNumber::ZERO, LogNumber::max);
        // Even without a failure, a stratum keeps a bound of about this much.
        let clean_bound = LogNumber::new(libm::log(2.0 * tallies.len() as f64 / alpha) / most_trials as f64);
        let kept: LogNumber =
            open.clone().map(|stratum| width(stratum).min(design.strata[stratum].weight.value * clean_bound)).sum();
        let could_reach = (high + kept).capped() <= (self.surely_within() + together).capped();
        let could_miss = low + together > self.surely_beyond();
        let seems_to_miss = estimate.failure_rate() > Some(self.allowed);
        let is_worth_growing = |stratum: usize| {
            let is_probing = tallies[stratum].trials < LEAST_PROBE.max(most_trials / PROBES_IN_ALL);
            could_reach || (could_miss && (seems_to_miss || is_probing))
        };
        open.filter(|&stratum| width(stratum) >= widest * LogNumber::new(WAITING_SHARE) && is_worth_growing(stratum))
            .collect()
    }

    fn surely_within(&self) -> LogNumber {
        self.allowed * LogNumber::new(1.0 - ROUNDING)
    }

    fn surely_beyond(&self) -> LogNumber {
        self.allowed * LogNumber::new(1.0 + ROUNDING)
    }
}

/// The error rate of one look. One before any trial cannot err.
fn alpha_of_look(job: &Job, candidates: usize) -> f64 {
    let next = |&trials: &u64| (trials < job.trials).then(|| look_from(job, trials + 1));
    let looks = std::iter::successors(next(&0), next).count();
    THRESHOLD_ALPHA / candidates as f64 / looks as f64
}

/// A stratum's trials at the first look with at least so many.
fn look_from(job: &Job, trials: u64) -> u64 {
    trials.next_power_of_two().max(FIRST_LOOK).min(job.trials)
}
