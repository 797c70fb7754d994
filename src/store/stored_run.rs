//! The layout of `run.json`, which reads every format version.
//!
//! A job is stored as the keys of a spec, so a new key needs no new layout: where it is absent, it has its default.

use serde::{Deserialize, Serialize};
use serde_json::Map;

use crate::estimator::Tally;

#[derive(Serialize, Deserialize)]
pub struct StoredRun {
    pub format_version: u64,
    /// The highest stream version of any point.
    pub stream_version: u64,
    pub program_version: String,
    pub name: String,
    pub shard: String,
    pub alpha: f64,
    pub finished: bool,
    pub backend: String,
    pub threads: usize,
    pub seconds: f64,
    /// The names of the external decoders, which a built-in decoder of a later release cannot then take over. No command is stored.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub external_decoders: Vec<String>,
    pub points: Vec<StoredPoint>,
}

#[derive(Serialize, Deserialize)]
pub struct StoredPoint {
    pub spec: Map<String, serde_json::Value>,
    /// The point's own stream version, where that is not the file's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stream_version: Option<u64>,
    pub tallies: Vec<StoredTally>,
    pub row_checksum: u64,
}

/// The tally of one stratum. A count of zero is left out.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct StoredTally {
    pub trials: u64,
    #[serde(skip_serializing_if = "is_zero")]
    pub wrong: u64,
    #[serde(skip_serializing_if = "is_zero")]
    pub declined: u64,
    #[serde(skip_serializing_if = "is_zero")]
    pub exhausted: u64,
    #[serde(skip_serializing_if = "is_zero")]
    pub void: u64,
    #[serde(skip_serializing_if = "is_zero")]
    pub uncounted: u64,
    #[serde(skip_serializing_if = "is_zero")]
    pub steps: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_failure: Option<u64>,
}

impl From<&Tally> for StoredTally {
    fn from(&Tally { trials, wrong, declined, exhausted, void, uncounted, steps, first_failure }: &Tally) -> Self {
        Self { trials, wrong, declined, exhausted, void, uncounted, steps, first_failure }
    }
}

impl StoredTally {
    /// `None` if it has more outcomes than trials.
    pub fn tally(&self) -> Option<Tally> {
        let Self { trials, wrong, declined, exhausted, void, uncounted, steps, first_failure } = *self;
        let outcomes = [wrong, declined, exhausted, void, uncounted].into_iter().fold(0, u64::saturating_add);
        (outcomes <= trials).then_some(Tally {
            trials,
            wrong,
            declined,
            exhausted,
            void,
            uncounted,
            steps,
            first_failure,
        })
    }
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}
