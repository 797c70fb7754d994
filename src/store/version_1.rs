//! `run.json` as format version 1 has it. These types are frozen: only the conversion may change.

use serde::{Deserialize, Serialize};

use super::stored_run::{StoredPoint, StoredRun, StoredTally};

#[derive(Deserialize)]
pub struct Run {
    stream_version: u64,
    program_version: String,
    name: String,
    shard: String,
    alpha: f64,
    finished: bool,
    backend: String,
    threads: usize,
    seconds: f64,
    points: Vec<Point>,
}

#[derive(Deserialize)]
struct Point {
    spec: Job,
    tallies: Vec<Tally>,
    row_checksum: u64,
}

#[derive(Deserialize, Serialize)]
struct Job {
    id: String,
    q: u64,
    m: u64,
    n: u64,
    k: u64,
    r: u64,
    d: u64,
    c: Option<u64>,
    decoder: String,
    t: Option<u64>,
    draw: Option<String>,
    filter: Option<bool>,
    max_steps: Option<u64>,
    recover: String,
    sampler: String,
    estimator: String,
    seed: u64,
    trials: u64,
    max_failures: Option<u64>,
    record: String,
    expect: Option<String>,
}

#[derive(Deserialize)]
struct Tally {
    trials: u64,
    wrong: u64,
    declined: u64,
    exhausted: u64,
    steps: u64,
    first_failure: Option<u64>,
}

impl From<Run> for StoredRun {
    fn from(run: Run) -> Self {
        let Run { stream_version, program_version, name, shard, alpha, finished, backend, threads, seconds, points } =
            run;
        let tally = |Tally { trials, wrong, declined, exhausted, steps, first_failure }| StoredTally {
            trials,
            wrong,
            declined,
            exhausted,
            steps,
            first_failure,
            ..StoredTally::default()
        };
        let point = |Point { spec, tallies, row_checksum }| StoredPoint {
            spec: serde_json::to_value(spec).and_then(serde_json::from_value).expect("a job is an object"),
            stream_version: None,
            tallies: tallies.into_iter().map(tally).collect(),
            row_checksum,
        };
        let (points, external_decoders) = (points.into_iter().map(point).collect(), Vec::new());
        Self {
            format_version: 1,
            stream_version,
            program_version,
            name,
            shard,
            alpha,
            finished,
            backend,
            threads,
            seconds,
            external_decoders,
            points,
        }
    }
}
