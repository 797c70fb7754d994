//! What a program can do in place of answering, and which of its earlier answers that puts in doubt.

use super::Role;
use crate::error::excerpt;

const ONE_LINE_EACH: &str = "print one line for each question, and all else to standard error";

/// A breach of the protocol. It ends the work, and is never counted as a result.
#[derive(Clone, PartialEq, Eq, Debug, thiserror::Error)]
#[error("{role} {description}")]
pub struct Misbehaviour {
    pub role: Role,
    pub description: String,
    pub doubt: Option<Doubt>,
    /// The question that was left without a proper answer.
    pub question: Option<Question>,
}

/// Earlier answers that cannot be trusted any more.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Doubt {
    /// The program echoes no ids, so any of its answers may have been to another question.
    EveryAnswer,
    /// The program answered this question a second time, so either answer may be the one that it meant.
    AnsweredTwice(QuestionId),
}

/// Tells one question from all others that this process has asked.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct QuestionId {
    /// Which running program was asked.
    pub conversation: u64,
    /// The `id` of the protocol, which counts from 1 for each running program.
    pub id: u64,
}

/// A question, and the command that it was put to.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Question {
    pub command: String,
    pub line: String,
}

impl Misbehaviour {
    pub(super) fn new(role: Role, description: String) -> Self {
        Self { role, description, doubt: None, question: None }
    }

    /// The program gave an answer to another question than the latest.
    pub fn out_of_step(role: Role, evidence: &str, doubt: Option<Doubt>) -> Self {
        let advice = if doubt == Some(Doubt::EveryAnswer) {
            ". If it echoes each question's `id`, a slip shows at once"
        } else {
            ""
        };
        Self { doubt, ..Self::new(role, format!("is out of step: it {evidence}; {ONE_LINE_EACH}{advice}")) }
    }

    /// Adds the line that the program printed.
    pub(super) fn quoting(mut self, line: &[u8]) -> Self {
        if !line.is_empty() {
            self.description += &format!(". The line was:\n  {}", excerpt(String::from_utf8_lossy(line).trim_end()));
        }
        self
    }
}
