//! The one way in which runs and searches are taken to their results, or saved and stopped.

use std::path::Path;

use anyhow::Result;

use crate::engine::{Engine, Interruption, Watcher};
use crate::program::{Doubt, Role};

/// Where results go.
#[derive(Clone, Copy)]
pub enum Destination<'a> {
    Memory,
    /// Into this folder, whose present results move aside.
    Fresh(&'a Path),
    /// Into this folder, going on from what it holds.
    Resumed(&'a Path),
}

impl<'a> Destination<'a> {
    pub fn new(folder: Option<&'a Path>, resume: bool) -> Self {
        folder.map_or(Self::Memory, if resume { Self::Resumed } else { Self::Fresh })
    }

    pub fn folder(self) -> Option<&'a Path> {
        match self {
            Self::Memory => None,
            Self::Fresh(folder) | Self::Resumed(folder) => Some(folder),
        }
    }
}

/// Work that can be saved at any moment, and resumed.
pub trait Work {
    type Results;

    /// Does all that is left, and saves a checkpoint whenever one is due. An [`Interruption`] is an error that leaves the
    /// work fit to be saved.
    fn advance(&mut self, engine: &Engine, watcher: &mut dyn Watcher) -> Result<()>;
    /// Forgets the results that rest on these answers of a program. Gives a warning if there were any.
    fn take_back(&mut self, role: Role, doubt: Doubt) -> Result<Option<String>>;
    /// Saves unfinished work, so that it resumes.
    fn suspend(self) -> Result<Self::Results>;
    /// Completes the folder of finished work.
    fn finish(self, watcher: &mut dyn Watcher) -> Result<Self::Results>;
}

/// Gives the results, and why they are partial if they are.
pub fn drive<W: Work>(
    mut work: W,
    engine: &Engine,
    watcher: &mut dyn Watcher,
) -> Result<(W::Results, Option<Interruption>)> {
    let interruption = work.advance(engine, watcher).err().map(anyhow::Error::downcast).transpose()?;
    let is_stopped = interruption.is_some();
    let dismissal = engine.dismiss_programs(match interruption {
        Some(Interruption::ByError(error)) => Some(error),
        _ => None,
    });
    let mut warnings = Vec::new();
    for (role, doubt) in dismissal.doubts {
        warnings.extend(work.take_back(role, doubt)?);
    }
    warnings.dedup();
    warnings.iter().for_each(|warning| watcher.warn(warning));
    match dismissal.error {
        Some(error) => Ok((work.suspend()?, Some(error.into()))),
        None if is_stopped => Ok((work.suspend()?, Some(Interruption::ByWatcher))),
        None => Ok((work.finish(watcher)?, None)),
    }
}

/// The warning for taking back all that a program has answered.
pub(super) fn all_taken_back(role: Role) -> String {
    format!(
        "{role} fell out of step, so none of its new {} are kept",
        if role == Role::Attacks { "prices" } else { "trials" }
    )
}
