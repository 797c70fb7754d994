//! Keeping the question that a program did not answer, so that its author can try it again.

use std::io::Write;
use std::path::Path;

use anyhow::{Error, anyhow};

use super::console::path_word;
use crate::engine::{Engine, TrialError};
use crate::program::Question;

/// Saves the question in the results folder, or else among the temporary files, and adds the command that feeds it in.
pub fn with_saved_question(error: Error, folder: Option<&Path>) -> Error {
    let misbehaviour = error.downcast_ref::<TrialError>().and_then(|error| error.misbehaviour.as_ref());
    let Some(Question { command, line }) = misbehaviour.and_then(|found| found.question.as_ref()) else { return error };
    let save = || match folder {
        Some(folder) => std::fs::write(folder.join("question.json"), line).map(|()| folder.join("question.json")),
        None => {
            let (mut file, path) =
                tempfile::Builder::new().prefix("lrpc-sim-question-").suffix(".json").tempfile()?.keep()?;
            file.write_all(line.as_bytes()).map(|()| path)
        }
    };
    match save() {
        Ok(path) => anyhow!("{error:#}\nto give it the same question again, run\n  ({command}) < {}", path_word(&path)),
        Err(problem) => anyhow!("{error:#}\nits question could not be saved: {problem}"),
    }
}

/// Ends the external programs after work that keeps no counts.
pub fn conclude(result: anyhow::Result<()>, engine: &Engine) -> anyhow::Result<()> {
    let late_error = engine.dismiss_programs(None).error;
    result.and(late_error.map_or(Ok(()), |error| Err(error.into()))).map_err(|error| with_saved_question(error, None))
}
