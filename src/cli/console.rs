//! Results go to standard output. Progress and notices go to standard error.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::Mutex;

use anyhow::Result;
use indicatif::ProgressBar;

use crate::report::Printout;
use crate::store::write_atomically;
use crate::system::lock;

pub fn print(text: &str) -> Result<()> {
    write_file(Path::new("-"), &mut |out| Ok(out.write_all(text.as_bytes())?))
}

pub fn present(Printout { text, notes, warnings }: &Printout) -> Result<()> {
    print(text)?;
    notes.iter().for_each(|text| notice(text));
    warnings.iter().for_each(|text| warn(text));
    Ok(())
}

/// Writes a file that the user named, or standard output for `-`. A reader that has gone away, as `head` does, is
/// no error.
pub fn write_file(path: &Path, write: &mut dyn FnMut(&mut dyn Write) -> Result<()>) -> Result<()> {
    if path != Path::new("-") {
        return write_atomically(path, write);
    }
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| Ok(out.flush()?)) {
        Err(error)
            if error.downcast_ref().is_some_and(|error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe) =>
        {
            Ok(())
        }
        Err(error) if error.is::<io::Error>() => Err(error.context("cannot write to standard output")),
        result => result,
    }
}

/// The progress bar on the terminal, if there is one.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Keeps this progress bar below all notices, and clears the bar before it.
pub fn keep_below(bar: Option<ProgressBar>) {
    if let Some(earlier) = std::mem::replace(&mut *lock(&BAR), bar) {
        earlier.finish_and_clear();
    }
}

pub fn tell(line: &str) {
    // If standard error is closed, there is nowhere left to say so.
    let write = || _ = writeln!(io::stderr(), "{line}");
    match &*lock(&BAR) {
        Some(bar) if bar.length().is_some() => bar.suspend(write),
        _ => write(),
    }
}

pub fn notice(text: &str) {
    tell(&format!("note: {text}"));
}

pub fn warn(text: &str) {
    tell(&format!("warning: {text}"));
}

/// A path as such a word, which no command takes for a flag.
pub fn path_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    shell_word(&if text.starts_with('-') { format!("./{text}") } else { text.into() })
}

/// One word of a command that the user can paste into a shell.
pub fn shell_word(word: &str) -> String {
    shlex::try_quote(word).map_or_else(|_| word.into(), Into::into)
}
