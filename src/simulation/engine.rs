//! Trials in parallel, delivered in order.
//!
//! Batch sizes follow the clock, but no result does: a trial depends on its index alone, and stopping
//! is decided on the ordered trials.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use super::trial::Runner;
use super::{Outcome, Point, Shard, Trial};
use crate::algebra::{Backend, Field, FieldTask, Modulus, with_field};

const BATCH_SECONDS: f64 = 0.01;
/// A batch is kept this short even by the cautious cost of its point, since the pace may be another point's.
const WORST_BATCH_SECONDS: f64 = 4.0;
const MAX_BATCH_TRIALS: u64 = 4096;
/// Enough that a slow batch at the front leaves no thread idle, and few enough to keep memory flat.
const BATCHES_PER_THREAD: usize = 16;
/// The longest that `Batches::next` waits.
const HEARTBEAT: Duration = Duration::from_millis(50);

/// Some consecutive trials of one point, by their positions in a shard.
#[derive(Clone)]
pub struct Task {
    pub point: Point,
    pub seed: u64,
    pub shard: Shard,
    pub positions: Range<u64>,
    /// The task ends with the trial that brings this many failures, which is at least 1.
    pub max_failures: Option<u64>,
}

impl Task {
    pub fn trials(&self) -> u64 {
        self.positions.end - self.positions.start
    }
}

pub struct Engine {
    pool: ThreadPool,
    backend: Backend,
}

impl Engine {
    pub fn new(threads: usize, backend: Backend) -> Result<Self, ThreadPoolBuildError> {
        Ok(Self { pool: ThreadPoolBuilder::new().num_threads(threads).build()?, backend })
    }

    /// The CPUs that this process may use. A Slurm job may have been given fewer than it can see.
    pub fn default_threads() -> usize {
        let visible = std::thread::available_parallelism().map_or(1, usize::from);
        let mut granted = ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"]
            .into_iter()
            .filter_map(|name| std::env::var(name).ok()?.parse().ok());
        granted.next().unwrap_or(visible).clamp(1, visible)
    }

    pub fn threads(&self) -> usize {
        self.pool.current_num_threads()
    }

    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// Starts the tasks. Dropping the result abandons what is left of them, without waiting.
    pub fn start(&self, tasks: Vec<Task>) -> Batches<'_> {
        let tasks = tasks.into_iter().map(|task| (task, Arc::default())).collect();
        Batches { engine: self, tasks, next_task: 0, running: VecDeque::new(), seconds_per_trial: 1e-4 }
    }
}

/// The next trials of the task with this index. There are none when the wait was long, so that the
/// caller can show progress or stop.
pub struct Batch {
    pub task: usize,
    pub trials: Vec<Trial>,
}

/// A worker's trials, and how long they took.
type Timed = (Vec<Trial>, Duration);

pub struct Batches<'a> {
    engine: &'a Engine,
    /// What is left of each task, and whether it has ended.
    tasks: Vec<(Task, Arc<AtomicBool>)>,
    next_task: usize,
    running: VecDeque<(usize, Receiver<Timed>)>,
    seconds_per_trial: f64,
}

impl Batches<'_> {
    fn start_batches(&mut self) {
        while self.running.len() < BATCHES_PER_THREAD * self.engine.threads()
            && let Some((task, ended)) = self.tasks.get_mut(self.next_task)
        {
            if task.positions.is_empty() || ended.load(Relaxed) {
                self.next_task += 1;
                continue;
            }
            let worst_seconds = task.point.trial_cost().map_or(f64::INFINITY, |cost| cost.seconds);
            let size = (BATCH_SECONDS / self.seconds_per_trial).min(WORST_BATCH_SECONDS / worst_seconds) as u64;
            let end = task.positions.end.min(task.positions.start + size.clamp(1, MAX_BATCH_TRIALS));
            let work = Work { task: Task { positions: task.positions.start..end, ..*task }, ended: ended.clone() };
            task.positions.start = end;

            let (backend, (sender, receiver)) = (self.engine.backend, sync_channel(1));
            self.engine.pool.spawn_fifo(move || {
                let modulus = Modulus::standard(work.task.point.shape.q, work.task.point.shape.m);
                let start = Instant::now();
                // Nobody listens to a batch that was abandoned.
                let _ = sender.send((with_field(&modulus, backend, work), start.elapsed()));
            });
            self.running.push_back((self.next_task, receiver));
        }
    }

    /// Cuts `trials` after the failure that ends their task, if it is among them.
    fn count_failures(&mut self, index: usize, trials: &mut Vec<Trial>) {
        let (Task { max_failures: Some(left), .. }, ended) = &mut self.tasks[index] else { return };
        let is_last = |trial: &Trial| {
            *left -= u64::from(trial.outcome != Outcome::Success);
            *left == 0
        };
        if let Some(last) = trials.iter().position(is_last) {
            trials.truncate(last + 1);
            ended.store(true, Relaxed);
            self.running.retain(|(task, _)| *task != index);
        }
    }
}

impl Iterator for Batches<'_> {
    type Item = Batch;

    fn next(&mut self) -> Option<Batch> {
        self.start_batches();
        let &(task, ref receiver) = self.running.front()?;
        let (mut trials, elapsed) = match receiver.recv_timeout(HEARTBEAT) {
            Ok(done) => done,
            Err(RecvTimeoutError::Timeout) => return Some(Batch { task, trials: Vec::new() }),
            Err(RecvTimeoutError::Disconnected) => panic!("a worker thread died"),
        };
        self.running.pop_front();
        self.seconds_per_trial = elapsed.as_secs_f64() / trials.len() as f64;
        self.count_failures(task, &mut trials);
        Some(Batch { task, trials })
    }
}

impl Drop for Batches<'_> {
    fn drop(&mut self) {
        self.running.iter().for_each(|(task, _)| self.tasks[*task].1.store(true, Relaxed));
    }
}

/// One batch, as a worker thread sees it.
struct Work {
    task: Task,
    ended: Arc<AtomicBool>,
}

impl FieldTask for Work {
    type Output = Vec<Trial>;

    fn run<F: Field>(self, field: F) -> Vec<Trial> {
        let mut trials = Vec::with_capacity(self.task.trials() as usize);
        let Task { point, seed, shard, positions, .. } = self.task;
        let mut runners: Vec<_> = point.shapes().iter().map(|shape| Runner::new(&field, &point, shape, seed)).collect();
        let strata = runners.len() as u64;
        for position in positions.take_while(|_| !self.ended.load(Relaxed)) {
            let index = shard.trial_at(position, strata);
            trials.push(runners[(index % strata) as usize].run(index / strata, index).0);
        }
        trials
    }
}
