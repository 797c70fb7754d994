//! SIGINT and SIGTERM. They end the program at once, except while it has unsaved trials.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::{fmt, io};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

pub struct Signals {
    exit_at_once: Arc<AtomicBool>,
    /// The exit status that a signal has asked for, or 0.
    status: Arc<AtomicUsize>,
}

impl Signals {
    pub fn install() -> io::Result<Self> {
        let signals = Self { exit_at_once: Arc::new(AtomicBool::new(true)), status: Arc::default() };
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_shutdown(signal, 128 + signal, signals.exit_at_once.clone())?;
            flag::register_usize(signal, signals.status.clone(), 128 + signal as usize)?;
        }
        // With a handler, a file that passes `ulimit -f` is a write error like a full disk, and not a crash.
        #[cfg(unix)]
        flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
        Ok(signals)
    }

    /// While they are deferred, signals are only noted.
    pub fn defer(&self, is_deferred: bool) {
        self.exit_at_once.store(!is_deferred, SeqCst);
    }

    /// The exit status for the signal that was noted, if one was.
    pub fn noted(&self) -> Option<u8> {
        Some(self.status.load(SeqCst) as u8).filter(|&status| status != 0)
    }
}

#[derive(Debug)]
pub struct Interrupted {
    pub status: u8,
    pub advice: String,
}

impl fmt::Display for Interrupted {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.advice)
    }
}

impl std::error::Error for Interrupted {}
