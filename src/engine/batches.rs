//! Trials in parallel, delivered in order.
//!
//! Batch sizes follow the clock, but no result does: a trial depends on its index alone, and stopping
//! is decided on the ordered trials.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use super::pool::HEARTBEAT;
use super::runner::{Trials, trials_of};
use super::{Engine, Task, TrialError};
use crate::estimator::trial_cost;
use crate::experiment::{Job, Trial};

const BATCH_SECONDS: f64 = 0.01;
/// The longest that a batch may take by the cautious cost of its point. The measured pace alone may be another point's.
const WORST_BATCH_SECONDS: f64 = 4.0;
const MAX_BATCH_TRIALS: u64 = 4096;
/// How many batches wait for each thread: enough that a slow batch at the front leaves no thread idle, and few enough
/// to keep memory flat.
const BATCHES_PER_THREAD: usize = 16;

/// The next trials of the task with this index. There are none when the wait was long, so that the
/// caller can show progress or stop.
pub struct Batch {
    pub task: usize,
    pub trials: Vec<Trial>,
}

/// The batches in order. An error comes after the trials before it, and the caller stops there.
pub struct Batches<'a> {
    engine: &'a Engine,
    /// What is left of each task, and whether it has ended.
    tasks: Vec<(Task, Arc<AtomicBool>)>,
    /// The index of the task from which the next batch is cut.
    next_task: usize,
    /// The estimated time of a trial of `next_task` in its dearest stratum. `None` until its first batch starts.
    worst_seconds: Option<f64>,
    /// The batches that have started, oldest first, each with the index of its task.
    running: VecDeque<(usize, Receiver<Done>)>,
    pace: Pace,
    /// The error that ended the latest batch, which the next call delivers.
    error: Option<TrialError>,
}

/// The mean seconds of the latest trials.
struct Pace {
    built_in: f64,
    external: f64,
}

impl Pace {
    const FIRST: Self = Self { built_in: 1e-4, external: BATCH_SECONDS };

    fn of(&mut self, job: &Job) -> &mut f64 {
        if job.point.settings.decoder.is_external() { &mut self.external } else { &mut self.built_in }
    }
}

struct Done {
    trials: Vec<Trial>,
    elapsed: Duration,
    error: Option<TrialError>,
}

impl Engine {
    /// Starts the tasks. Dropping the result abandons what is left of them, without waiting.
    pub fn start(&self, tasks: Vec<Task>) -> Batches<'_> {
        Batches {
            engine: self,
            tasks: tasks.into_iter().map(|task| (task, Arc::default())).collect(),
            next_task: 0,
            worst_seconds: None,
            running: VecDeque::new(),
            pace: Pace::FIRST,
            error: None,
        }
    }

    fn spawn(&self, batch: Task, has_ended: Arc<AtomicBool>) -> Receiver<Done> {
        /// A thread's latest job, and the buffers for its trials.
        type Kept = Option<(Arc<Job>, Box<dyn Trials>)>;
        thread_local!(static KEPT: RefCell<Kept> = const { RefCell::new(None) });

        let (reply, receiver) = sync_channel(1);
        let processes = self.processes.clone();
        let backend = self.backend;
        let is_timed = self.is_timed;
        self.pool.spawn_fifo(move || {
            KEPT.with_borrow_mut(|kept| {
                let processes = &processes[rayon::current_thread_index().expect("this is a thread of the pool")];
                if kept.as_ref().is_some_and(|(job, _)| !Arc::ptr_eq(job, &batch.job)) {
                    *kept = None;
                }
                let (_, trials) = kept
                    .get_or_insert_with(|| (batch.job.clone(), trials_of(&batch.job, backend, processes, is_timed)));
                // Nobody listens to a batch that was abandoned.
                let _ = reply.send(run_batch(&batch, trials.as_mut(), &has_ended));
            });
        });
        receiver
    }
}

fn run_batch(batch: &Task, runner: &mut dyn Trials, has_ended: &AtomicBool) -> Done {
    let start = Instant::now();
    let mut trials = Vec::with_capacity(batch.trials() as usize);
    for position in batch.positions.clone().take_while(|_| !has_ended.load(Relaxed)) {
        match runner.run(batch.trial_at(position, runner.schedule())) {
            Ok(trial) => trials.push(trial),
            Err(error) => return Done { trials, elapsed: start.elapsed(), error: Some(error) },
        }
    }
    Done { trials, elapsed: start.elapsed(), error: None }
}

impl Batches<'_> {
    fn start_batches(&mut self) {
        while self.running.len() < BATCHES_PER_THREAD * self.engine.threads()
            && let Some((task, has_ended)) = self.tasks.get_mut(self.next_task)
        {
            if task.positions.is_empty() || has_ended.load(Relaxed) {
                self.next_task += 1;
                self.worst_seconds = None;
                continue;
            }
            let worst_seconds = *self
                .worst_seconds
                .get_or_insert_with(|| trial_cost(&task.job.point).map_or(f64::INFINITY, |cost| cost.seconds));
            let size = (BATCH_SECONDS / *self.pace.of(&task.job)).min(WORST_BATCH_SECONDS / worst_seconds) as u64;
            let end = task.positions.end.min(task.positions.start + size.clamp(1, MAX_BATCH_TRIALS));
            let batch = Task { positions: task.positions.start..end, ..task.clone() };
            task.positions.start = end;
            self.running.push_back((self.next_task, self.engine.spawn(batch, has_ended.clone())));
        }
    }

    /// Cuts `trials` after the failure that ends their task, if it is among them.
    fn count_failures(&mut self, index: usize, trials: &mut Vec<Trial>) {
        let (Task { max_failures: Some(left), .. }, has_ended) = &mut self.tasks[index] else { return };
        let is_last = |trial: &Trial| {
            *left -= u64::from(trial.outcome.is_failure());
            *left == 0
        };
        if let Some(last) = trials.iter().position(is_last) {
            trials.truncate(last + 1);
            has_ended.store(true, Relaxed);
            self.running.retain(|(task, _)| *task != index);
            self.error = None;
        }
    }
}

impl Iterator for Batches<'_> {
    type Item = Result<Batch, TrialError>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(error) = self.error.take() {
            return Some(Err(error));
        }
        self.start_batches();
        let &(task, ref receiver) = self.running.front()?;
        let Done { mut trials, elapsed, error } = match receiver.recv_timeout(HEARTBEAT) {
            Ok(done) => done,
            Err(RecvTimeoutError::Timeout) => return Some(Ok(Batch { task, trials: Vec::new() })),
            Err(RecvTimeoutError::Disconnected) => unreachable!("a panic in rayon ends the process"),
        };
        self.running.pop_front();
        *self.pace.of(&self.tasks[task].0.job) = elapsed.as_secs_f64() / trials.len() as f64;
        self.error = error;
        self.count_failures(task, &mut trials);
        Some(Ok(Batch { task, trials }))
    }
}

impl Drop for Batches<'_> {
    fn drop(&mut self) {
        for (task, _) in &self.running {
            self.tasks[*task].1.store(true, Relaxed);
        }
    }
}
