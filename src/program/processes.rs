//! The running programs of one thread.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use super::conversation::Conversation;
use super::process::GRACE;
use super::{Misbehaviour, Programs, QuestionId, Reply, Role};

/// One thread's programs. Each starts at its first question, and is kept.
pub struct Processes {
    pub programs: Programs,
    conversations: HashMap<Role, Conversation>,
    /// The misbehaviours that put earlier answers in doubt. The work may have ended before it came to their questions.
    doubtful: Vec<Misbehaviour>,
}

/// A thread's programs, which its decoders share from one point to the next.
pub type SharedProcesses = Arc<Mutex<Processes>>;

impl Processes {
    pub fn shared(programs: &Programs) -> SharedProcesses {
        Arc::new(Mutex::new(Self { programs: programs.clone(), conversations: HashMap::new(), doubtful: Vec::new() }))
    }

    /// Asks a program the question that `write` makes from an id, and gives what `read` makes of its reply.
    pub fn ask<R: Reply, T>(
        &mut self,
        role: Role,
        write: impl FnOnce(u64) -> String,
        read: impl FnOnce(R, QuestionId) -> Result<T, String>,
    ) -> Result<T, Misbehaviour> {
        let mut entry = match self.conversations.entry(role) {
            Entry::Occupied(entry) => entry,
            Entry::Vacant(entry) => entry.insert_entry(Conversation::start::<R>(role, &self.programs)?),
        };
        let result = entry.get_mut().ask(&self.programs, write, read);
        if let Err(misbehaviour) = &result {
            entry.remove();
            self.doubtful.extend(misbehaviour.doubt.and(Some(misbehaviour.clone())));
        }
        result
    }

    /// Closes the programs' input and lets them end. Gives every misbehaviour that puts earlier answers in doubt, and each
    /// that shows only now.
    pub fn dismiss(all: &[SharedProcesses]) -> Vec<Misbehaviour> {
        let start = Instant::now();
        let mut ending = Vec::new();
        let mut found = Vec::new();
        for processes in all {
            // A thread may still be waiting for an answer that is not wanted any more.
            while start.elapsed() < GRACE && processes.try_lock().is_err() {
                thread::sleep(Duration::from_millis(1));
            }
            if let Ok(mut processes) = processes.try_lock() {
                ending.extend(processes.conversations.drain().map(|(_, conversation)| conversation));
                found.append(&mut processes.doubtful);
            }
        }
        ending.iter_mut().for_each(Conversation::close_input);
        let closed_at = Instant::now();
        found.extend(ending.into_iter().filter_map(|conversation| conversation.left_over(closed_at)));
        found
    }
}
