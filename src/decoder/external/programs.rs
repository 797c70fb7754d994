//! The user's own programs, and holding them to one answer for each question.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::{Arc, Mutex, Once};
use std::thread;
use std::time::{Duration, Instant};

use super::answer::Answer;
use super::process::{GRACE, Process};
use crate::decoder::Kind;
use crate::error::excerpt;

const SILENCE_WORTH_A_NOTICE: Duration = Duration::from_secs(5);
const ONE_LINE_EACH: &str = "print one line for each question, and all else to standard error";

/// The commands behind the external decoders. They come from the command line, and are never stored.
#[derive(Clone)]
pub struct Programs {
    pub commands: HashMap<&'static str, String>,
    /// For one answer.
    pub time_limit: Option<Duration>,
    /// Whether a question has H.
    pub gives_code: bool,
    pub notify: fn(&str),
}

impl Default for Programs {
    fn default() -> Self {
        Self { commands: HashMap::new(), time_limit: None, gives_code: false, notify: |_| () }
    }
}

impl Programs {
    /// Asks for the decoder's command, if it needs one that was not given.
    pub fn lack(&self, decoder: Kind) -> Option<String> {
        let Kind::External(name) = decoder else { return None };
        (!self.commands.contains_key(name))
            .then(|| format!("the decoder `{name}` is external; give it as --external {name}=COMMAND"))
    }

    fn bear_silence(&self, name: &str, silence: Duration) -> Result<(), String> {
        const ADVICE: &str = "a program must end each answer with a newline, and flush its output";
        static NOTICE: Once = Once::new();
        if let Some(limit) = self.time_limit.filter(|&limit| silence > limit) {
            return Err(format!("gave no answer within the time limit of {limit:?}; {ADVICE}"));
        } else if silence > SILENCE_WORTH_A_NOTICE {
            NOTICE.call_once(|| {
                (self.notify)(&format!(
                    "the decoder `{name}` has been silent for {SILENCE_WORTH_A_NOTICE:?}. It may be slow, or not \
                     flushing: {ADVICE}. --external-timeout sets a limit"
                ));
            });
        }
        Ok(())
    }
}

/// What a program did in place of answering.
#[derive(Clone, PartialEq, Eq, Debug, thiserror::Error)]
#[error("the decoder `{name}` {description}")]
pub struct Misbehaviour {
    pub name: &'static str,
    pub description: String,
    /// Its earlier answers may have been to other questions.
    pub casts_doubt: bool,
    /// The one that it left without a proper answer.
    pub question: Option<Question>,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Question {
    pub command: String,
    pub line: String,
}

impl Misbehaviour {
    /// It gave an answer to another question than the latest.
    pub fn out_of_step(name: &'static str, evidence: &str, casts_doubt: bool) -> Self {
        let advice = if casts_doubt { ". If it echoes each question's `id`, a slip shows at once" } else { "" };
        let description = format!("is out of step: it {evidence}; {ONE_LINE_EACH}{advice}");
        Self { name, description, casts_doubt, question: None }
    }

    fn quoting(mut self, line: &[u8]) -> Self {
        if !line.is_empty() {
            self.description += &format!(". The line was:\n  {}", excerpt(String::from_utf8_lossy(line).trim_end()));
        }
        self
    }
}

/// One thread's processes. Each starts at its first question, and is kept.
pub struct Processes {
    pub programs: Programs,
    conversations: HashMap<&'static str, Conversation>,
}

/// A thread's decoders share them from one point to the next.
pub type SharedProcesses = Arc<Mutex<Processes>>;

struct Conversation {
    process: Process,
    /// The id of the latest question. They count from 1.
    asked: u64,
    /// Some answer did not echo its id.
    has_unconfirmed: bool,
}

impl Processes {
    pub fn shared(programs: &Programs) -> SharedProcesses {
        Arc::new(Mutex::new(Self { programs: programs.clone(), conversations: HashMap::new() }))
    }

    /// Asks the question that `write` makes from an id. Gives the answer, and what `read` makes of it.
    pub(super) fn ask<T>(
        &mut self,
        name: &'static str,
        write: impl FnOnce(u64) -> String,
        read: impl FnOnce(&Answer) -> Result<T, String>,
    ) -> Result<(Answer, T), Misbehaviour> {
        let misbehaviour = |description, question| Misbehaviour { name, description, casts_doubt: false, question };
        let cannot_start = |reason: String| misbehaviour(format!("could not start: {reason}"), None);
        let command = self.programs.commands.get(name).ok_or_else(|| cannot_start("no command was given".into()))?;
        let mut entry = match self.conversations.entry(name) {
            Entry::Occupied(entry) => entry,
            Entry::Vacant(entry) => {
                let process = Process::start(command).map_err(|error| cannot_start(error.to_string()))?;
                entry.insert_entry(Conversation { process, asked: 0, has_unconfirmed: false })
            }
        };
        let conversation = entry.get_mut();
        conversation.asked += 1;
        let (question, mut line) = (write(conversation.asked), Vec::new());
        let patience = |silence| self.programs.bear_silence(name, silence);
        let answered =
            conversation.process.exchange(&question, &mut line, &patience).and_then(|()| Answer::parse(&line));
        let unanswered =
            |problem| misbehaviour(problem, Some(Question { command: command.clone(), line: question.clone() }));
        let result = answered.map_err(unanswered).and_then(|answer| {
            conversation.check_step(name, &answer)?;
            let content = read(&answer).map_err(unanswered)?;
            Ok((answer, content))
        });
        result.map_err(|misbehaviour| {
            line.extend(entry.remove().process.surplus());
            misbehaviour.quoting(&line)
        })
    }

    /// Closes the programs' input and lets them end. Tells of each that then shows an answer that nobody asked for.
    pub fn dismiss(all: &[SharedProcesses]) -> Vec<Misbehaviour> {
        let start = Instant::now();
        let mut ending = Vec::new();
        for processes in all {
            // A thread may still be waiting for an answer that is not wanted any more.
            while start.elapsed() < GRACE && processes.try_lock().is_err() {
                thread::sleep(Duration::from_millis(1));
            }
            if let Ok(mut processes) = processes.try_lock() {
                ending.extend(processes.conversations.drain());
            }
        }
        ending.iter_mut().for_each(|(_, conversation)| conversation.process.close_input());
        let closed_at = Instant::now();
        let left_over = |(name, Conversation { mut process, has_unconfirmed, .. })| {
            // One that is out of step may still be working on its last question.
            let work = if has_unconfirmed { process.longest_silence } else { Duration::ZERO };
            let line = process.remaining_lines(closed_at + GRACE + work).find(|line| Answer::parse(line).is_ok())?;
            Some(Misbehaviour::out_of_step(name, "had an answer left over at the end", has_unconfirmed).quoting(&line))
        };
        ending.into_iter().filter_map(left_over).collect()
    }
}

impl Conversation {
    fn check_step(&mut self, name: &'static str, answer: &Answer) -> Result<(), Misbehaviour> {
        let evidence = match answer.id {
            Some(id) if id != self.asked => {
                format!("answered the question with id {} as if it had id {id}", self.asked)
            }
            // What follows an answer that is known to be the right one is found out in its own turn.
            Some(_) => return Ok(()),
            None if !self.process.surplus().is_empty() => "printed more than one line for one question".into(),
            None => {
                self.has_unconfirmed = true;
                return Ok(());
            }
        };
        Err(Misbehaviour::out_of_step(name, &evidence, self.has_unconfirmed))
    }
}
