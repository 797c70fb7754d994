//! Trials in parallel, delivered in order.
//!
//! Batch sizes follow the clock, but no result does: a trial depends on its index alone, and stopping
//! is decided on the ordered trials.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, SyncSender, channel, sync_channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{io, thread};

use super::TrialError;
use super::runner::{Trials, trials_of};
use crate::decoder::{Kind, Processes, Programs};
use crate::experiment::{Job, Shard, Trial};
use crate::system::Backend;

const BATCH_SECONDS: f64 = 0.01;
/// A batch is kept this short even by the cautious cost of its point, since the pace may be another point's.
const WORST_BATCH_SECONDS: f64 = 4.0;
const MAX_BATCH_TRIALS: u64 = 4096;
/// Enough that a slow batch at the front leaves no thread idle, and few enough to keep memory flat.
const BATCHES_PER_THREAD: usize = 16;
/// The longest that `Batches::next` waits.
const HEARTBEAT: Duration = Duration::from_millis(50);

/// The seconds that a first trial is taken to need: of a built-in decoder, and of an external one.
const FIRST_PACES: [f64; 2] = [1e-4, BATCH_SECONDS];

/// Some consecutive trials of one job, by their positions in a shard.
#[derive(Clone)]
pub struct Task {
    pub job: Arc<Job>,
    pub shard: Shard,
    pub positions: Range<u64>,
    /// The positions count the trials of this stratum alone.
    pub only_stratum: Option<u64>,
    /// The task ends with the trial that brings this many failures, which is at least 1.
    pub max_failures: Option<u64>,
}

impl Task {
    pub fn trials(&self) -> u64 {
        self.positions.end - self.positions.start
    }

    /// The index of the trial at `position`, for a point with this many strata.
    fn trial_at(&self, position: u64, strata: u64) -> u64 {
        self.shard.trial_at(self.only_stratum.map_or(position, |stratum| position * strata + stratum), strata)
    }

    fn is_external(&self) -> bool {
        matches!(self.job.point.settings.decoder, Kind::External(_))
    }
}

/// Worker threads, which end when it is dropped.
pub struct Engine {
    queue: Sender<Work>,
    threads: usize,
    backend: Backend,
    programs: Programs,
}

impl Engine {
    pub fn new(threads: usize, backend: Backend, programs: Programs) -> io::Result<Self> {
        let (queue, receiver) = channel();
        let receiver = Arc::new(Mutex::new(receiver));
        for _ in 0..threads {
            let (receiver, programs) = (receiver.clone(), programs.clone());
            thread::Builder::new().spawn(move || serve(&receiver, backend, &programs))?;
        }
        Ok(Self { queue, threads, backend, programs })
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
        self.threads
    }

    pub fn backend(&self) -> Backend {
        self.backend
    }

    pub fn programs(&self) -> &Programs {
        &self.programs
    }

    /// Starts the tasks. Dropping the result abandons what is left of them, without waiting.
    pub fn start(&self, tasks: Vec<Task>) -> Batches<'_> {
        let tasks = tasks.into_iter().map(|task| (task, Arc::default())).collect();
        Batches {
            engine: self,
            tasks,
            next_task: 0,
            worst_seconds: None,
            running: VecDeque::new(),
            paces: FIRST_PACES,
            halt: None,
        }
    }
}

/// The next trials of the task with this index. There are none when the wait was long, so that the
/// caller can show progress or stop.
pub struct Batch {
    pub task: usize,
    pub trials: Vec<Trial>,
}

/// The batches in order. A `TrialError` comes after the trials before it, and the caller stops there.
pub struct Batches<'a> {
    engine: &'a Engine,
    /// What is left of each task, and whether it has ended.
    tasks: Vec<(Task, Arc<AtomicBool>)>,
    next_task: usize,
    /// For a trial of that task.
    worst_seconds: Option<f64>,
    running: VecDeque<(usize, Receiver<Done>)>,
    /// The seconds of the latest trials, like `FIRST_PACES`.
    paces: [f64; 2],
    halt: Option<TrialError>,
}

impl Batches<'_> {
    fn start_batches(&mut self) {
        while self.running.len() < BATCHES_PER_THREAD * self.engine.threads()
            && let Some((task, ended)) = self.tasks.get_mut(self.next_task)
        {
            if task.positions.is_empty() || ended.load(Relaxed) {
                (self.next_task, self.worst_seconds) = (self.next_task + 1, None);
                continue;
            }
            let worst_seconds = *self
                .worst_seconds
                .get_or_insert_with(|| task.job.point.trial_cost().map_or(f64::INFINITY, |cost| cost.seconds));
            let size = (BATCH_SECONDS / self.paces[usize::from(task.is_external())])
                .min(WORST_BATCH_SECONDS / worst_seconds) as u64;
            let end = task.positions.end.min(task.positions.start + size.clamp(1, MAX_BATCH_TRIALS));
            let (reply, receiver) = sync_channel(1);
            let work = Work {
                task: Task { positions: task.positions.start..end, ..task.clone() },
                ended: ended.clone(),
                reply,
            };
            task.positions.start = end;
            self.engine.queue.send(work).expect("a worker thread is alive");
            self.running.push_back((self.next_task, receiver));
        }
    }

    /// Cuts `trials` after the failure that ends their task, if it is among them.
    fn count_failures(&mut self, index: usize, trials: &mut Vec<Trial>) {
        let (Task { max_failures: Some(left), .. }, ended) = &mut self.tasks[index] else { return };
        let is_last = |trial: &Trial| {
            *left -= u64::from(trial.outcome.is_failure());
            *left == 0
        };
        if let Some(last) = trials.iter().position(is_last) {
            trials.truncate(last + 1);
            ended.store(true, Relaxed);
            self.running.retain(|(task, _)| *task != index);
            self.halt = None;
        }
    }
}

impl Iterator for Batches<'_> {
    type Item = Result<Batch, TrialError>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(halt) = self.halt.take() {
            return Some(Err(halt));
        }
        self.start_batches();
        let &(task, ref receiver) = self.running.front()?;
        let Done { mut trials, elapsed, halt } = match receiver.recv_timeout(HEARTBEAT) {
            Ok(done) => done,
            Err(RecvTimeoutError::Timeout) => return Some(Ok(Batch { task, trials: Vec::new() })),
            Err(RecvTimeoutError::Disconnected) => panic!("a worker thread died"),
        };
        self.running.pop_front();
        self.paces[usize::from(self.tasks[task].0.is_external())] = elapsed.as_secs_f64() / trials.len() as f64;
        self.halt = halt;
        self.count_failures(task, &mut trials);
        Some(Ok(Batch { task, trials }))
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
    reply: SyncSender<Done>,
}

struct Done {
    trials: Vec<Trial>,
    elapsed: Duration,
    halt: Option<TrialError>,
}

/// A worker's life. It keeps its decoder while the job stays the same, and its external processes throughout.
fn serve(queue: &Mutex<Receiver<Work>>, backend: Backend, programs: &Programs) {
    let processes = Rc::new(RefCell::new(Processes::new(programs)));
    let mut kept: Option<(Arc<Job>, u64, Box<dyn Trials>)> = None;
    let next = || queue.lock().ok()?.recv().ok();
    while let Some(Work { task, ended, reply }) = next() {
        let job = &task.job;
        kept.take_if(|(known, ..)| !Arc::ptr_eq(known, job));
        let (_, strata, runner) = kept.get_or_insert_with(|| {
            (job.clone(), job.point.design().strata.len() as u64, trials_of(job, backend, &processes))
        });
        let (start, mut trials) = (Instant::now(), Vec::new());
        let mut wanted = task.positions.clone().take_while(|_| !ended.load(Relaxed));
        let halt = wanted
            .try_for_each(|position| runner.run(task.trial_at(position, *strata)).map(|trial| trials.push(trial)))
            .err();
        if halt.as_ref().is_some_and(|halt| halt.taints_earlier) {
            trials.clear();
        }
        // Nobody listens to a batch that was abandoned.
        let _ = reply.send(Done { trials, elapsed: start.elapsed(), halt });
    }
}
