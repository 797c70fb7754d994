//! Trading lines with one running program, without ever waiting for it blindly.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::process::{ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use super::guard::Guarded;
use crate::system::{make_nonblocking, wait_for_pipe};

/// The limit on a line, which is longer than any basis in any notation.
const MAX_LINE_BYTES: usize = 4 << 20;
/// The longest wait between two looks at the program and the clock.
const TICK: Duration = Duration::from_millis(20);
/// The time that a program gets to end by itself, once its input or output has closed.
pub const GRACE: Duration = Duration::from_millis(500);

/// A callback that is told how long the program has been silent, and may end the wait with what the program did wrong.
pub type Patience<'a> = &'a dyn Fn(Duration) -> Result<(), String>;

pub struct Process {
    input: Option<ChildStdin>,
    output: BufReader<ChildStdout>,
    program: Guarded,
    silence: Duration,
    pub longest_silence: Duration,
}

impl Process {
    pub fn start(command_line: &str) -> io::Result<Self> {
        let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
        let mut command = Command::new(shell);
        let mut program =
            Guarded::spawn(command.args([flag, command_line]).stdin(Stdio::piped()).stdout(Stdio::piped()))?;
        let (input, output) = program.0.stdin.take().zip(program.0.stdout.take()).expect("both are piped");
        make_nonblocking(&input)?;
        make_nonblocking(&output)?;
        let silence = Duration::ZERO;
        let longest_silence = Duration::ZERO;
        Ok(Self { input: Some(input), output: BufReader::new(output), program, silence, longest_silence })
    }

    /// Sends a line, and appends the one that comes back. An error says what the program did instead.
    pub fn exchange(&mut self, question: &str, line: &mut Vec<u8>, patience: Patience) -> Result<(), String> {
        self.silence = Duration::ZERO;
        let mut unsent = question.as_bytes();
        while let Some(input) = self.input.as_mut().filter(|_| !unsent.is_empty()) {
            match input.write(unsent) {
                Ok(count) => unsent = &unsent[count..],
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    self.wait(|process| process.input.iter().all(|input| wait_for_pipe(input, TICK)), patience)?
                }
                // Even a program that has stopped reading may have printed why.
                Err(_) => self.close_input(),
            }
        }
        self.read_line(line, patience)?;
        self.longest_silence = self.longest_silence.max(self.silence);
        if line.len() == MAX_LINE_BYTES {
            Err(format!("printed a line longer than {} MiB", MAX_LINE_BYTES >> 20))
        } else if self.input.is_none() || !line.ends_with(b"\n") {
            Err(self.how_it_ended())
        } else {
            Ok(())
        }
    }

    /// The output that came along with the last line.
    pub fn surplus(&self) -> &[u8] {
        self.output.buffer()
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// The lines that the program prints until it ends, or until the deadline.
    pub fn remaining_lines(&mut self, deadline: Instant) -> impl Iterator<Item = Vec<u8>> {
        std::iter::from_fn(move || {
            let mut line = Vec::new();
            let _ = self.read_line(&mut line, &|_| if Instant::now() < deadline { Ok(()) } else { Err(String::new()) });
            Some(line).filter(|line| !line.is_empty() && Instant::now() < deadline + GRACE)
        })
    }

    /// Reads up to a line end, the end of the output, or the limit on a line.
    fn read_line(&mut self, line: &mut Vec<u8>, patience: Patience) -> Result<(), String> {
        loop {
            if self.output.buffer().is_empty() {
                self.wait(|process| wait_for_pipe(process.output.get_ref(), TICK), patience)?;
            }
            let room = (MAX_LINE_BYTES - line.len()) as u64;
            match self.output.by_ref().take(room).read_until(b'\n', line) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                _ => return Ok(()),
            }
        }
    }

    /// Waits for a tick at most. A far longer wait means that this process was suspended, which is not the program's fault.
    fn wait(&mut self, is_ready: fn(&Self) -> bool, patience: Patience) -> Result<(), String> {
        let start = Instant::now();
        let was_ready = is_ready(self);
        self.silence += start.elapsed().min(2 * TICK);
        // A child of the program may keep the pipes open after the program has ended.
        if !was_ready
            && let Ok(Some(status)) = self.program.0.try_wait()
            && !is_ready(self)
        {
            return Err(describe(status));
        }
        patience(self.silence)
    }

    fn how_it_ended(&mut self) -> String {
        let deadline = Instant::now() + GRACE;
        while Instant::now() < deadline {
            if let Ok(Some(status)) = self.program.0.try_wait() {
                return describe(status);
            }
            thread::sleep(TICK / 10);
        }
        "closed its input or its output without answering".into()
    }
}

fn describe(status: ExitStatus) -> String {
    match status.code() {
        // The shell gives these two when it cannot run the command.
        Some(126 | 127) => format!("could not start ({status}); check its command"),
        _ => format!("ended without answering ({status})"),
    }
}
