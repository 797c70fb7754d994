//! A point with its seed and its number of trials, and the part of them that one shard runs.

use std::collections::HashMap;
use std::fmt;
use std::str::FromStr;

use super::{DerivedKeys, Estimator, KeySet, Outcome, Point, PointKey};
use crate::keyword::keyword_enum;
use crate::number::parse_whole;
use crate::stats::{Expectation, Rate};
use crate::value::Value;
use crate::version::StreamVersion;

pub const MAX_TRIALS: u64 = 1_000_000_000_000_000;

/// About the most trials that a cluster runs for one stratum. No advice asks for more.
pub const FEASIBLE_TRIALS: u64 = 10_000_000_000;

keyword_enum! {
    /// Which trials get a row.
    pub enum Record {
        All = "all",
        Failures = "failures",
        None = "none",
    }
}

impl Record {
    pub fn keeps(self, outcome: Outcome) -> bool {
        self == Self::All || (self == Self::Failures && outcome.is_failure())
    }

    /// The setting that keeps the rows of both.
    pub fn union(self, other: Self) -> Self {
        if self == Self::None || other == Self::All { other } else { self }
    }
}

/// A point with all else that decides its trials and its row.
#[derive(Clone, PartialEq, Debug)]
pub struct Job {
    pub point: Point,
    pub derived: DerivedKeys,
    pub seed: u64,
    pub streams: StreamVersion,
    /// Whether the job's run has the same point under another seed too.
    pub shares_point: bool,
    /// The trials of the point, or of each of its strata that is not minor.
    pub trials: u64,
    pub max_failures: Option<u64>,
    pub record: Record,
    pub expect: Option<Expectation>,
    /// The user's own name for the point.
    pub label: Option<String>,
    /// A failure rate that someone claims, which is shown and never tested.
    pub claimed: Option<Rate>,
}

impl Job {
    /// A job that records every trial, and has nothing to compare with.
    pub fn new(point: Point, seed: u64, trials: u64) -> Self {
        Self {
            point,
            derived: DerivedKeys::default(),
            seed,
            streams: StreamVersion::LATEST,
            shares_point: false,
            trials,
            max_failures: None,
            record: Record::All,
            expect: None,
            label: None,
            claimed: None,
        }
    }

    /// The point's id, followed by the seed where that alone would not tell it from the others.
    pub fn id(&self) -> String {
        if self.shares_point { format!("{}-{}", self.point.id(), self.seed) } else { self.point.id() }
    }

    /// The `leaders`, and every key of this job that changes when they do.
    pub fn keys_moving_with(&self, leaders: KeySet) -> KeySet {
        self.derived.moving_with(leaders, &self.point)
    }

    /// Sets `shares_point` for the jobs of one run.
    pub fn mark_shared_points<'a>(jobs: impl Iterator<Item = &'a mut Self>) {
        let jobs: Vec<_> = jobs.collect();
        let mut uses = HashMap::new();
        for job in &jobs {
            *uses.entry(job.point).or_insert(0) += 1;
        }
        for job in jobs {
            job.shares_point = uses[&job.point] > 1;
        }
    }

    /// What makes two jobs give other rows, such as `seed (0 and 1)`, apart from the number of trials.
    pub fn differences(&self, other: &Self) -> Vec<String> {
        let describe = |job: &Self| -> Vec<(&str, Value)> {
            let own = [
                ("seed", job.seed.into()),
                // Only planted trials depend on the stream version.
                ("stream version", (job.point.estimator == Estimator::Planted).then(|| job.streams.number()).into()),
                ("max_failures", job.max_failures.into()),
                ("record", job.record.into()),
            ];
            PointKey::ALL.iter().map(|key| (key.name(), key.value(&job.point))).chain(own).collect()
        };
        let shown = |value: Value| if value == Value::Empty { "none".into() } else { value.to_string() };
        let differing = describe(self).into_iter().zip(describe(other)).filter(|(ours, theirs)| ours != theirs);
        differing.map(|((key, ours), (_, theirs))| format!("{key} ({} and {})", shown(ours), shown(theirs))).collect()
    }
}

/// Shard I of N runs the cycles I − 1, I − 1 + N, … of every point, where a cycle is one trial unless the point has
/// strata. That does not depend on `trials`, so a shard can be resumed with more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Shard {
    number: u64,
    count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, count: 1 };
    const MAX_COUNT: u64 = 100_000;

    /// The shard's I, which counts from 1.
    pub fn number(self) -> u64 {
        self.number
    }

    pub fn count(self) -> u64 {
        self.count
    }

    /// How many of the first `cycles` are this shard's.
    pub fn share(self, cycles: u64) -> u64 {
        (cycles + self.count - self.number) / self.count
    }

    /// The index of the trial that this shard runs at `position`, where a cycle has so many trials.
    pub fn trial_at(self, position: u64, cycle: u64) -> u64 {
        (position / cycle * self.count + self.number - 1) * cycle + position % cycle
    }

    /// The position at which this shard runs a trial, or `None` if the trial is another shard's.
    pub fn position_of(self, trial: u64, cycle: u64) -> Option<u64> {
        let cycles = trial / cycle;
        (cycles % self.count == self.number - 1).then_some(cycles / self.count * cycle + trial % cycle)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('/').and_then(|(i, n)| Some((parse_whole(i).ok()?, parse_whole(n).ok()?)));
        match parts {
            Some((number, count @ ..=Self::MAX_COUNT)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err(format!("write I/N, such as 3/8, with I from 1 to N and N at most {}", Self::MAX_COUNT)),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}/{}", self.number, self.count)
    }
}
