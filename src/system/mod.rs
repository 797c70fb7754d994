//! What the CPU can do, and the calls to the operating system that the standard library lacks.

pub mod cpu;

use std::sync::{Mutex, MutexGuard};

pub use cpu::Backend;

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().expect("nothing panics under these locks")
}

/// Whether the process was started with this signal ignored, as `nohup` does.
#[cfg(unix)]
pub fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only writes the old one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Kills a child that leads a process group, with all that it has started.
pub fn kill_group(leader: &mut std::process::Child) {
    #[cfg(unix)]
    // SAFETY: the call touches no memory.
    unsafe {
        libc::killpg(leader.id() as libc::pid_t, libc::SIGKILL);
    }
    let _ = leader.kill();
}
