//! Holding one running program to one answer for each question.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use serde_json::value::RawValue;

use super::process::{GRACE, Process};
use super::{Doubt, Misbehaviour, Programs, Question, QuestionId, Role};
use crate::error::excerpt;
use crate::number::parse_whole;

/// A line that keeps to a program's protocol.
pub trait Reply: Sized {
    /// Reads an answer. An error says what the program did, in words that follow its name.
    fn parse(line: &[u8]) -> Result<Self, String>;
    /// The id of the question, if the program echoed it.
    fn id(&self) -> Option<u64>;
}

/// The entries of a JSON object. Raw values keep all the digits of a number.
pub type RawEntries<'a> = BTreeMap<String, &'a RawValue>;

/// The entries of a reply that are not null. `expected` says what the program should print.
pub fn parse_entries<'a>(line: &'a [u8], expected: &str) -> Result<RawEntries<'a>, String> {
    let mut entries: RawEntries = serde_json::from_slice(line).map_err(|error| {
        if error.is_eof() && line.trim_ascii_start().starts_with(b"{") {
            "spread its answer over several lines; print it on one, without indenting".into()
        } else {
            format!("printed something else ({}); {expected}", excerpt(&error.to_string()))
        }
    })?;
    entries.retain(|_, value| value.get() != "null");
    Ok(entries)
}

/// Takes a whole number out of a reply's entries, if it has that key.
pub fn take_number(entries: &mut RawEntries, key: &str) -> Result<Option<u64>, String> {
    let number = entries.remove(key).map(|value| parse_whole(value.get().trim_matches('"'))).transpose();
    number.map_err(|problem| format!("gave `{key}` that {problem}"))
}

pub struct Conversation {
    role: Role,
    command: String,
    process: Process,
    latest: QuestionId,
    /// Whether some answer did not echo its id.
    has_unconfirmed: bool,
    /// Reads a line as a reply, and gives the id in it. `None` if it is no reply.
    read_id: fn(&[u8]) -> Option<Option<u64>>,
}

impl Conversation {
    pub fn start<R: Reply>(role: Role, programs: &Programs) -> Result<Self, Misbehaviour> {
        static STARTED: AtomicU64 = AtomicU64::new(0);
        let cannot_start = |reason: String| Misbehaviour::new(role, format!("could not start: {reason}"));
        let command = programs.commands.get(&role).ok_or_else(|| cannot_start("no command was given".into()))?;
        Ok(Self {
            role,
            command: command.clone(),
            process: Process::start(command).map_err(|error| cannot_start(error.to_string()))?,
            latest: QuestionId { conversation: STARTED.fetch_add(1, Relaxed), id: 0 },
            has_unconfirmed: false,
            read_id: |line| R::parse(line).ok().map(|reply| reply.id()),
        })
    }

    /// Asks the question that `write` makes from an id, and gives what `read` makes of the reply. After an error, the
    /// program must not be asked again.
    pub fn ask<R: Reply, T>(
        &mut self,
        programs: &Programs,
        write: impl FnOnce(u64) -> String,
        read: impl FnOnce(R, QuestionId) -> Result<T, String>,
    ) -> Result<T, Misbehaviour> {
        self.latest.id += 1;
        let question = write(self.latest.id);
        let mut line = Vec::new();
        let patience = |silence| programs.bear_silence(self.role, silence);
        let reply = self.process.exchange(&question, &mut line, &patience).and_then(|()| R::parse(&line));
        let result = reply.map_err(|problem| self.unanswered(problem, &question)).and_then(|reply| {
            self.check_step(reply.id())?;
            read(reply, self.latest).map_err(|problem| self.unanswered(problem, &question))
        });
        result.map_err(|misbehaviour| misbehaviour.quoting(&[&line, self.process.surplus()].concat()))
    }

    fn unanswered(&self, problem: String, line: &str) -> Misbehaviour {
        let question = Question { command: self.command.clone(), line: line.into() };
        Misbehaviour { question: Some(question), ..Misbehaviour::new(self.role, problem) }
    }

    /// Checks that a reply with this id is to the latest question.
    fn check_step(&mut self, id: Option<u64>) -> Result<(), Misbehaviour> {
        let evidence = match id {
            Some(id) if id != self.latest.id => {
                format!("answered the question with id {} as if it had id {id}", self.latest.id)
            }
            // What follows an answer that is known to be the right one is found out in its own turn.
            Some(_) => return Ok(()),
            None if !self.process.surplus().is_empty() => "printed more than one line for one question".into(),
            None => {
                self.has_unconfirmed = true;
                return Ok(());
            }
        };
        Err(Misbehaviour::out_of_step(self.role, &evidence, self.doubt_from(id)))
    }

    /// What a reply that nobody asked for puts in doubt, if it has this id.
    fn doubt_from(&self, id: Option<u64>) -> Option<Doubt> {
        if self.has_unconfirmed {
            return Some(Doubt::EveryAnswer);
        }
        let id = id.filter(|id| (1..=self.latest.id).contains(id))?;
        Some(Doubt::AnsweredTwice(QuestionId { id, ..self.latest }))
    }

    pub fn close_input(&mut self) {
        self.process.close_input();
    }

    /// Lets the program end, and tells if it still prints an answer. Its input was closed at `closed_at`.
    pub fn left_over(mut self, closed_at: Instant) -> Option<Misbehaviour> {
        // A program that is out of step may still be working on its last question.
        let work = if self.has_unconfirmed { self.process.longest_silence } else { Duration::ZERO };
        let read_id = self.read_id;
        let (id, line) =
            self.process.remaining_lines(closed_at + GRACE + work).find_map(|line| Some((read_id(&line)?, line)))?;
        Some(
            Misbehaviour::out_of_step(self.role, "had an answer left over at the end", self.doubt_from(id))
                .quoting(&line),
        )
    }
}
