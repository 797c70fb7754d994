//! Making sure that a program ends, with all that stays in its session, however this process does.
//!
//! Each program leads a session. A shell beside it waits for a pipe from us to close, which the system sees to even
//! after SIGKILL, and then kills that session.

use std::io;
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;

use crate::system::{lock, start_own_session};

/// The shell script that ends a program's session. A tool such as `timeout` leaves the process group, so where there is
/// a /proc, the session's members are looked up.
const SCRIPT: &str = r#"
read -r _
kill -s KILL -- "-$1"
for _ in 1 2 3 4 5; do
  members=$(grep -l ") [^Z] [0-9]* [0-9]* $1 " /proc/[0-9]*/stat | cut -d / -f 3)
  [ -n "$members" ] || break
  kill -s KILL $members
done"#;

/// The shell of each session, or `None` once no more may start.
static SHELLS: Mutex<Option<Vec<(u32, Child)>>> = Mutex::new(Some(Vec::new()));

/// A program, which ends when this is dropped.
pub struct Guarded(pub Child);

impl Guarded {
    /// Starts the program in a session of its own. Without a terminal, it gets no Ctrl-C, and is not stopped for
    /// touching ours.
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        let mut shells = lock(&SHELLS);
        let shells = shells.as_mut().ok_or_else(|| io::Error::other("the run is ending"))?;
        let mut program = start_own_session(command).spawn()?;
        if cfg!(unix) {
            let mut shell = Command::new("sh");
            shell.args(["-c", SCRIPT, "lrpc-sim-guard", &program.id().to_string()]);
            shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
            let shell = start_own_session(&mut shell).spawn().inspect_err(|_| _ = program.kill())?;
            shells.push((program.id(), shell));
        }
        Ok(Self(program))
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        if let Some(shells) = lock(&SHELLS).as_mut() {
            // Waiting for a child closes its input.
            shells.extract_if(.., |(session, _)| *session == self.0.id()).for_each(|(_, mut shell)| _ = shell.wait());
        }
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Ends every program, for good, so that none is still there when this process has gone.
pub fn end_programs() {
    // The lock is held to the end, so that a second caller waits too.
    let mut shells = lock(&SHELLS);
    let mut ending = shells.take().unwrap_or_default();
    ending.iter_mut().for_each(|(_, shell)| drop(shell.stdin.take()));
    ending.iter_mut().for_each(|(_, shell)| _ = shell.wait());
}
