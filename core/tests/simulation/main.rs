//! Tests that run whole trials. As unit tests, they would compile every field's trials a second time.

mod estimates;
#[allow(unused)]
#[path = "../../src/testing.rs"]
mod testing;
mod trials;

use lrpc_sim_core::algebra::{self, Backend};
use lrpc_sim_core::decoder::Programs;
use lrpc_sim_core::simulation::{self, Engine, Job, Progress, Shard, Trial};

fn engine(threads: usize) -> Engine {
    Engine::new(threads, Backend::best(), Programs::default()).unwrap()
}

fn trials_of(engine: &Engine, job: &Job) -> Vec<Trial> {
    engine
        .start(vec![Progress::new(job.clone()).remainder(Shard::WHOLE)])
        .flat_map(|batch| batch.unwrap().trials)
        .collect()
}
