//! What the CPU can do, and the calls to the operating system that the standard library lacks.

pub mod cpu;

use std::io;

#[cfg(unix)]
use std::os::fd::AsRawFd;
use std::process::Command;
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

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

/// Has the command lead a session of its own, which has no terminal.
pub fn start_own_session(command: &mut Command) -> &mut Command {
    #[cfg(unix)]
    // SAFETY: `setsid` may be called between fork and exec, and touches no memory.
    unsafe {
        let start = || if libc::setsid() < 0 { Err(io::Error::last_os_error()) } else { Ok(()) };
        std::os::unix::process::CommandExt::pre_exec(command, start);
    }
    command
}

#[cfg(unix)]
pub fn make_nonblocking(pipe: &impl AsRawFd) -> io::Result<()> {
    // SAFETY: the call touches no memory.
    let status = unsafe { libc::fcntl(pipe.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) };
    if status < 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// Tells whether this end of a pipe became ready, or the other closed, within the time.
#[cfg(unix)]
pub fn wait_for_pipe(pipe: &impl AsRawFd, time: Duration) -> bool {
    let mut watched = libc::pollfd { fd: pipe.as_raw_fd(), events: libc::POLLIN | libc::POLLOUT, revents: 0 };
    // SAFETY: the call writes to the one entry that it is given.
    unsafe { libc::poll(&mut watched, 1, time.as_millis() as libc::c_int) > 0 }
}

/// Elsewhere pipes block, so no time limit holds.
#[cfg(not(unix))]
pub fn make_nonblocking<T>(_: &T) -> io::Result<()> {
    Ok(())
}

#[cfg(not(unix))]
pub fn wait_for_pipe<T>(_: &T, _: Duration) -> bool {
    true
}
