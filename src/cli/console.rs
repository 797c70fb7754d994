//! Results go to standard output. Progress and notices go to standard error.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result};
use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use crate::results::write_atomically;

/// A reader that has gone away, as `head` does, is no error.
pub fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Writes a file that the user named, or standard output for `-`.
pub fn write_file(path: &Path, text: &str) -> Result<()> {
    if path == Path::new("-") { print(text) } else { write_atomically(path, |file| file.write_all(text.as_bytes())) }
}

pub fn tell(line: &str) {
    // If standard error is closed, there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "{line}");
}

pub fn notice(text: &str) {
    tell(&format!("note: {text}"));
}

/// One word of a command that the user can paste into a shell.
pub fn shell_word(word: &str) -> String {
    shlex::try_quote(word).map_or_else(|_| word.into(), Into::into)
}

/// A bar over `trials`, or a bare count if their number is unknown. It shows on a terminal only.
pub fn progress_bar(trials: Option<u64>, quiet: bool) -> ProgressBar {
    if quiet || !io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let (bar, template) = match trials {
        Some(trials) => (ProgressBar::new(trials), "{wide_bar} {percent}%  {human_pos} trials  {rate}/s  {eta} left"),
        None => (ProgressBar::no_length(), "{msg}: {human_pos} trials  {elapsed}"),
    };
    let rate = |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        _ = write!(out, "{}", HumanCount(state.per_sec() as u64))
    };
    let style = ProgressStyle::with_template(template).expect("the template is valid").with_key("rate", rate);
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}
