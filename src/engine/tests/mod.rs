//! Tests that run whole trials.

mod estimates;
mod trials;
mod upper_bounds;

use crate::engine::{Engine, Progress};
use crate::experiment::{Job, Shard, Trial};
use crate::program::Programs;
use crate::system::Backend;

fn engine(threads: usize) -> Engine {
    Engine::new(threads, Backend::best(), Programs::default()).unwrap()
}

fn trials_of(engine: &Engine, job: &Job) -> Vec<Trial> {
    engine
        .start(vec![Progress::new(job.clone()).remainder(Shard::WHOLE)])
        .flat_map(|batch| batch.unwrap().trials)
        .collect()
}
