//! The user's own programs: starting them, trading lines with them, and making sure that they end.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, Once};
use std::time::{Duration, Instant};
use std::{fmt, thread};

use crate::decoder::Kind;
use crate::error::excerpt;
use crate::system::kill_group;
use crate::system::lock;

/// Longer than any basis, in any notation.
const MAX_LINE_BYTES: u64 = 4 << 20;
const SILENCE_WORTH_A_NOTICE: Duration = Duration::from_secs(5);
const WATCH_INTERVAL: Duration = Duration::from_millis(10);
/// The time that a program gets to end by itself, once its input or output has closed.
const GRACE: Duration = Duration::from_millis(500);

/// The commands behind the external decoders. They come from the command line, and are never stored.
#[derive(Clone)]
pub struct Programs {
    pub commands: HashMap<&'static str, String>,
    /// For one answer.
    pub time_limit: Option<Duration>,
    pub notify: fn(&str),
}

impl Default for Programs {
    fn default() -> Self {
        Self { commands: HashMap::new(), time_limit: None, notify: |_| () }
    }
}

impl Programs {
    /// Asks for the decoder's command, if it needs one that was not given.
    pub fn lack(&self, decoder: Kind) -> Option<String> {
        let Kind::External(name) = decoder else { return None };
        (!self.commands.contains_key(name))
            .then(|| format!("the decoder `{name}` is external; give it as --external {name}=COMMAND"))
    }
}

/// What a program did in place of answering, in words that follow its name.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Misbehaviour {
    pub description: String,
    /// Its earlier answers may have been to other questions.
    pub is_out_of_step: bool,
}

impl Misbehaviour {
    pub fn new(description: String) -> Self {
        Self { description, is_out_of_step: false }
    }

    pub fn in_line(problem: impl fmt::Display, line: &[u8]) -> Self {
        Self::new(format!("{problem}. The line was:\n  {}", excerpt(String::from_utf8_lossy(line).trim_end())))
    }
}

/// One worker's processes. Each starts at its first question, and is kept.
pub struct Processes {
    programs: Programs,
    running: HashMap<&'static str, Process>,
}

/// A thread's decoders share them from one point to the next.
pub type SharedProcesses = Arc<Mutex<Processes>>;

impl Processes {
    pub fn shared(programs: &Programs) -> SharedProcesses {
        Arc::new(Mutex::new(Self { programs: programs.clone(), running: HashMap::new() }))
    }

    /// Sends a line, and returns the one that comes back.
    pub(super) fn ask(&mut self, name: &'static str, question: &str) -> Result<Vec<u8>, Misbehaviour> {
        let mut process = match self.running.remove(name) {
            Some(process) => process,
            None => Process::start(name, &self.programs)?,
        };
        let answer = process.ask(question)?;
        self.running.insert(name, process);
        Ok(answer)
    }
}

struct Process {
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    life: Arc<Mutex<Life>>,
}

/// What a worker, which may be blocked on a pipe, shares with the thread that watches its process.
struct Life {
    child: Child,
    asked_at: Option<Instant>,
    /// How it ended, once its whole process group has.
    ending: Option<String>,
}

/// Every process so far, or `None` once no more may start.
static LIVES: Mutex<Option<Vec<Arc<Mutex<Life>>>>> = Mutex::new(Some(Vec::new()));

impl Process {
    fn start(name: &'static str, programs: &Programs) -> Result<Self, Misbehaviour> {
        let cannot_start = |reason: &dyn fmt::Display| Misbehaviour::new(format!("could not start: {reason}"));
        let line = programs.commands.get(name).ok_or_else(|| cannot_start(&"no command was given"))?;
        let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
        let mut command = Command::new(shell);
        command.args([flag, line]).stdin(Stdio::piped()).stdout(Stdio::piped());
        // In a group of its own, it does not get the terminal's Ctrl-C, and it can be ended whole.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);

        let mut lives = lock(&LIVES);
        let lives = lives.as_mut().ok_or_else(|| cannot_start(&"the run is ending"))?;
        let mut child = command.spawn().map_err(|error| cannot_start(&error))?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        let life = Arc::new(Mutex::new(Life { child, asked_at: None, ending: None }));
        lives.push(life.clone());
        let (watched, programs) = (life.clone(), programs.clone());
        thread::Builder::new().spawn(move || watch(name, &watched, &programs)).map_err(|error| cannot_start(&error))?;
        Ok(Self { input, output: BufReader::new(output), life })
    }

    fn ask(&mut self, question: &str) -> Result<Vec<u8>, Misbehaviour> {
        lock(&self.life).asked_at = Some(Instant::now());
        // Even a program that has stopped reading may have printed why.
        let was_heard = self.input.write_all(question.as_bytes()).is_ok();
        let mut line = Vec::new();
        let _ = self.output.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut line);
        lock(&self.life).asked_at = None;

        if line.len() as u64 == MAX_LINE_BYTES {
            Err(Misbehaviour::in_line(format!("printed a line longer than {} MiB", MAX_LINE_BYTES >> 20), &line))
        } else if !was_heard || !line.ends_with(b"\n") {
            let ending = end(&self.life, Instant::now() + GRACE);
            Err(if line.is_empty() { Misbehaviour::new(ending) } else { Misbehaviour::in_line(ending, &line) })
        } else if self.output.buffer().is_empty() {
            Ok(line)
        } else {
            line.extend(self.output.buffer());
            let problem = "printed more than one line for one question; print all else to standard error";
            Err(Misbehaviour { is_out_of_step: true, ..Misbehaviour::in_line(problem, &line) })
        }
    }
}

impl Life {
    fn has_ended(&mut self) -> bool {
        if let (None, Ok(Some(status))) = (&self.ending, self.child.try_wait()) {
            self.kill(describe(status));
        }
        self.ending.is_some()
    }

    /// This closes its pipes, which frees the worker.
    fn kill(&mut self, ending: String) {
        if self.ending.is_none() {
            kill_group(&mut self.child);
            let _ = self.child.wait();
            self.ending = Some(ending);
        }
    }
}

fn describe(status: ExitStatus) -> String {
    match status.code() {
        // These are the shell's own.
        Some(126 | 127) => format!("could not start ({status}); check its command"),
        _ => format!("ended without answering ({status})"),
    }
}

fn watch(name: &str, life: &Mutex<Life>, programs: &Programs) {
    const ADVICE: &str = "a program must end each answer with a newline, and flush its output";
    static NOTICE: Once = Once::new();
    while !lock(life).has_ended() {
        let silence = lock(life).asked_at.map_or(Duration::ZERO, |asked_at| asked_at.elapsed());
        if let Some(limit) = programs.time_limit.filter(|&limit| silence > limit) {
            lock(life).kill(format!("gave no answer within the time limit of {limit:?}; {ADVICE}"));
        } else if silence > SILENCE_WORTH_A_NOTICE {
            NOTICE.call_once(|| {
                (programs.notify)(&format!(
                    "the decoder `{name}` has been silent for {SILENCE_WORTH_A_NOTICE:?}. It may be slow, or not \
                     flushing: {ADVICE}. --external-timeout sets a limit"
                ));
            });
        }
        thread::sleep(WATCH_INTERVAL);
    }
}

/// Lets a process end by itself until `deadline`, kills it then, and tells how it ended.
fn end(life: &Mutex<Life>, deadline: Instant) -> String {
    while !lock(life).has_ended() && Instant::now() < deadline {
        thread::sleep(WATCH_INTERVAL / 5);
    }
    let mut life = lock(life);
    life.kill("closed its input or its output without answering".into());
    life.ending.clone().unwrap_or_default()
}

/// Ends every process, for good. The program calls it on each way out.
pub fn end_programs() {
    // The lock is held to the end, so that a second caller waits too.
    let (mut lives, deadline) = (lock(&LIVES), Instant::now() + GRACE);
    lives.take().unwrap_or_default().iter().for_each(|life| _ = end(life, deadline));
}
