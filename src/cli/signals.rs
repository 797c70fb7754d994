//! SIGINT, SIGTERM and SIGHUP. They end the program at once, except while it has unsaved trials.
//!
//! In the end it always dies of the signal, since only that tells a shell to stop its loop.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{io, process, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::program::end_programs;
use crate::store::remove_temporaries;

const POLL_INTERVAL: Duration = Duration::from_millis(20);

#[derive(Clone, Default)]
pub struct Signals {
    /// The signal that has come, or 0.
    noted: Arc<AtomicUsize>,
    is_deferred: Arc<Mutex<bool>>,
}

impl Signals {
    pub fn install() -> io::Result<Self> {
        let signals = Self::default();
        let mut heeded = vec![SIGINT, SIGTERM];
        #[cfg(unix)]
        {
            use signal_hook::consts::{SIGHUP, SIGXFSZ};
            heeded.push(SIGHUP);
            // A signal that was ignored at the start stays ignored, as under `nohup` or in the background of a script.
            heeded.retain(|&signal| !crate::system::is_ignored(signal));
            // With a handler, a file that passes `ulimit -f` is a write error like a full disk, and not a crash.
            flag::register(SIGXFSZ, Arc::default())?;
        }
        heeded
            .into_iter()
            .try_for_each(|signal| flag::register_usize(signal, signals.noted.clone(), signal as usize).map(drop))?;
        // A handler may not end the external decoders, so a thread does.
        let watched = signals.clone();
        thread::Builder::new().spawn(move || {
            loop {
                thread::sleep(POLL_INTERVAL);
                if let Ok(is_deferred) = watched.is_deferred.lock()
                    && !*is_deferred
                {
                    watched.die_if_noted();
                }
            }
        })?;
        Ok(signals)
    }

    /// Turns deferring on or off. A deferred signal is only noted, so that the work can save itself first.
    pub fn defer(&self, is_deferred: bool) {
        *self.is_deferred.lock().expect("nothing panics under this lock") = is_deferred;
    }

    pub fn is_noted(&self) -> bool {
        self.noted.load(SeqCst) != 0
    }

    pub fn die_if_noted(&self) {
        if let signal @ 1.. = self.noted.load(SeqCst) as i32 {
            end_programs();
            remove_temporaries();
            // The first process of a container cannot die of its own signal.
            if process::id() != 1 {
                let _ = low_level::emulate_default_handler(signal);
            }
            process::exit(128 + signal);
        }
    }
}

/// The error of work that a signal cut short, with what the user can do next.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Interrupted(pub String);
