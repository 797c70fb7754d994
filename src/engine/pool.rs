//! The threads that trials run on, each with external programs of its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use anyhow::Result;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use super::TrialError;
use crate::program::{Doubt, Processes, Programs, Role, SharedProcesses};
use crate::system::Backend;

/// `map_in_order` takes more items at a time while they need less than this. It bounds the results that wait.
const CHUNK_TIME: Duration = Duration::from_millis(40);

/// The longest that the engine waits for its threads before it lets its caller show progress or stop.
pub(super) const HEARTBEAT: Duration = Duration::from_millis(50);

/// What shows when the user's programs are ended.
pub struct Dismissal {
    /// The error that ended the work, or else a misbehaviour that the work did not come to.
    pub error: Option<TrialError>,
    /// The answers that cannot be trusted, by their programs.
    pub doubts: Vec<(Role, Doubt)>,
}

pub struct Engine {
    pub(super) pool: ThreadPool,
    /// The running programs of each thread.
    pub(super) processes: Arc<[SharedProcesses]>,
    pub backend: Backend,
    pub programs: Programs,
    /// Whether trials tell how long their decoder took.
    pub is_timed: bool,
}

impl Engine {
    pub fn new(threads: usize, backend: Backend, programs: Programs) -> Result<Self, ThreadPoolBuildError> {
        let pool = ThreadPoolBuilder::new().num_threads(threads).build()?;
        let processes = (0..threads).map(|_| Processes::shared(&programs)).collect();
        Ok(Self { pool, processes, backend, programs, is_timed: false })
    }

    /// What rayon's variable asks for, or else the CPUs that this process may use. A Slurm job may have been given
    /// fewer than it can see.
    pub fn default_threads() -> usize {
        let number_in = |name| std::env::var(name).ok()?.trim().parse().ok().filter(|&threads: &usize| threads > 0);
        let visible = std::thread::available_parallelism().map_or(1, usize::from);
        let granted = number_in("SLURM_CPUS_PER_TASK").or(number_in("SLURM_CPUS_ON_NODE")).unwrap_or(visible);
        number_in("RAYON_NUM_THREADS").unwrap_or(granted.min(visible))
    }

    pub fn threads(&self) -> usize {
        self.processes.len()
    }

    /// The running programs of the calling thread. A thread outside the pool shares those of the pool's first.
    pub fn own_processes(&self) -> &SharedProcesses {
        &self.processes[self.pool.current_thread_index().unwrap_or(0)]
    }

    /// Ends the user's programs after work that ended with this `error`, if any.
    pub fn dismiss_programs(&self, error: Option<TrialError>) -> Dismissal {
        let found = Processes::dismiss(&self.processes);
        let all = error.iter().filter_map(|error| error.misbehaviour.as_deref()).chain(&found);
        let doubts = all.filter_map(|misbehaviour| Some((misbehaviour.role, misbehaviour.doubt?))).collect();
        Dismissal { error: error.or(found.into_iter().next().map(TrialError::from)), doubts }
    }

    /// Does the `work` on a thread of the pool, and calls `meanwhile` at short intervals until it is done. An error of that
    /// abandons the work, without waiting.
    pub fn while_waiting<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
        mut meanwhile: impl FnMut() -> Result<()>,
    ) -> Result<T> {
        let (reply, receiver) = sync_channel(1);
        // Nobody listens to work that was abandoned.
        self.pool.spawn(move || drop(reply.send(work())));
        loop {
            match receiver.recv_timeout(HEARTBEAT) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Timeout) => meanwhile()?,
                Err(RecvTimeoutError::Disconnected) => unreachable!("a panic in rayon ends the process"),
            }
        }
    }

    /// Applies `work` to the items on all threads.
    pub fn map<Item: Sync, Output: Send>(
        &self,
        items: &[Item],
        work: impl Fn(&Item) -> Output + Send + Sync,
    ) -> Vec<Output> {
        self.pool.install(|| items.par_iter().map(work).collect())
    }

    /// Does the `work` on all threads, and delivers its results in the order of the items, up to the first error.
    /// Neighbouring items share what `prepare` makes.
    pub fn map_in_order<Item: Send, State, Output: Send>(
        &self,
        items: impl Iterator<Item = Item>,
        prepare: impl Fn() -> State + Sync,
        work: impl Fn(&mut State, Item) -> Result<Output> + Sync,
        mut deliver: impl FnMut(Output) -> Result<()>,
    ) -> Result<()> {
        let first_error = AtomicUsize::new(usize::MAX);
        let work_unless_failed = |state: &mut State, (index, item)| {
            if index > first_error.load(Relaxed) {
                return None;
            }
            Some(work(state, item).inspect_err(|_| _ = first_error.fetch_min(index, Relaxed)))
        };
        let mut items = items.enumerate();
        let mut chunk_size = 1;
        let mut ready: Vec<Option<Result<Output>>> = Vec::new();
        loop {
            let chunk: Vec<_> = items.by_ref().take(chunk_size).collect();
            if chunk.is_empty() && ready.is_empty() {
                return Ok(());
            }
            let start = Instant::now();
            let earlier = std::mem::take(&mut ready);
            self.pool.in_place_scope(|scope| {
                scope.spawn(|_| ready = chunk.into_par_iter().map_init(&prepare, work_unless_failed).collect());
                earlier.into_iter().flatten().try_for_each(|result| deliver(result?))
            })?;
            if start.elapsed() < CHUNK_TIME || chunk_size < self.threads() {
                chunk_size = chunk_size.saturating_mul(2);
            }
        }
    }
}
