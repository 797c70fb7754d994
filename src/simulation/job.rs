//! A point with its seed and its number of trials, and the part of them that one shard runs.

use std::collections::HashMap;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Outcome, Point};
use crate::keyword::keyword_enum;
use crate::stats::Expectation;

pub const MAX_TRIALS: u64 = 1_000_000_000_000_000;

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
        self == Self::All || (self == Self::Failures && outcome != Outcome::Success)
    }
}

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct Job {
    /// The point's id, followed by the seed where a run has the point under several seeds.
    pub id: String,
    #[serde(flatten)]
    pub point: Point,
    pub seed: u64,
    /// For each stratum.
    pub trials: u64,
    pub max_failures: Option<u64>,
    pub record: Record,
    pub expect: Option<Expectation>,
}

impl Job {
    /// Gives each job the id that tells it from the others.
    pub fn assign_ids<'a>(jobs: impl Iterator<Item = &'a mut Self>) {
        let jobs: Vec<_> = jobs.map(|job| (job.point.id(), job)).collect();
        let mut uses = HashMap::new();
        jobs.iter().for_each(|(id, _)| *uses.entry(id.clone()).or_insert(0) += 1);
        for (id, job) in jobs {
            job.id = if uses[&id] == 1 { id } else { format!("{id}-{}", job.seed) };
        }
    }

    /// What sets the two apart, such as `seed (0 and 1)`. Expectations do not change results, and do not count.
    pub fn differences(&self, other: &Self) -> Vec<String> {
        let describe = |job: &Self| {
            let max_failures = job.max_failures.map_or_else(String::new, |most| most.to_string());
            job.point.values().into_iter().chain([
                job.seed.to_string(),
                job.trials.to_string(),
                max_failures,
                job.record.to_string(),
            ])
        };
        let keys = Point::KEYS.into_iter().chain(["seed", "trials", "max_failures", "record"]);
        let shown = |value: String| if value.is_empty() { "none".into() } else { value };
        let differing = keys.zip(describe(self).zip(describe(other))).filter(|(_, (ours, theirs))| ours != theirs);
        differing.map(|(key, (ours, theirs))| format!("{key} ({} and {})", shown(ours), shown(theirs))).collect()
    }
}

/// Shard I of N runs the trials I − 1, I − 1 + N, … of every point and stratum. That does not depend on
/// `trials`, so a shard can be resumed with more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    number: u64,
    count: u64,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, count: 1 };
    const MAX_COUNT: u64 = 100_000;

    /// From 1.
    pub fn number(self) -> u64 {
        self.number
    }

    pub fn count(self) -> u64 {
        self.count
    }

    /// How many of the first `trials` trials are this shard's.
    pub fn share(self, trials: u64) -> u64 {
        (trials + self.count - self.number) / self.count
    }

    /// The index of the trial that this shard runs at `position`, for a point with this many strata.
    pub fn trial_at(self, position: u64, strata: u64) -> u64 {
        (position / strata * self.count + self.number - 1) * strata + position % strata
    }

    /// The inverse of `trial_at`, for the trials of this shard.
    pub fn position_of(self, trial: u64, strata: u64) -> Option<u64> {
        let round = trial / strata;
        (round % self.count == self.number - 1).then_some(round / self.count * strata + trial % strata)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('/').and_then(|(i, n)| Some((i.trim().parse().ok()?, n.trim().parse().ok()?)));
        match parts {
            Some((number, count @ ..=Self::MAX_COUNT)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err(format!("write I/N, such as 3/8, with I from 1 to N and N at most {}", Self::MAX_COUNT)),
        }
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}/{}", self.number, self.count)
    }
}
