//! The folder itself: its name, its lock, and writing into it without ever losing what it holds.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use sha2::{Digest, Sha256};

use super::Notify;
use crate::simulation::Shard;

pub const RUN_FILE: &str = "run.json";
pub const TRIALS_FILE: &str = "trials.csv";
pub const SUMMARY_FILE: &str = "summary.csv";
pub const STRATA_FILE: &str = "strata.csv";
pub const PLOT_FILE: &str = "plot.svg";
const RESULT_FILES: [&str; 5] = [TRIALS_FILE, SUMMARY_FILE, STRATA_FILE, PLOT_FILE, RUN_FILE];
const LOCK_FILE: &str = ".lock";

/// `results/NAME`, with the variations and the shard added. Whatever the name, it is one folder down.
pub fn default_path(name: &str, variations: &[String], shard: Shard) -> PathBuf {
    const MAX_BYTES: usize = 160;
    let full = [&[name.to_string()], variations].concat().join("_");
    let safe = |(index, c): (usize, char)| match c {
        ',' => '+',
        '.' | '-' if index > 0 => c,
        _ if c.is_alphanumeric() => c,
        _ => '_',
    };
    let mut component: String = full.chars().enumerate().map(safe).collect();
    if component.len() > MAX_BYTES {
        component.truncate(component.floor_char_boundary(MAX_BYTES));
        component.push('_');
        component.extend(Sha256::digest(&full)[..4].iter().map(|byte| format!("{byte:02x}")));
    }
    if shard != Shard::WHOLE {
        component += &format!("_shard-{}-of-{}", shard.number(), shard.count());
    }
    Path::new("results").join(component)
}

/// Replaces `path` by what `write` produces. A reader, or a crash, sees the old file or the new one whole.
pub fn write_atomically(path: &Path, write: impl FnOnce(&mut File) -> io::Result<()>) -> Result<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let temporary = path.with_file_name(format!(".{name}.tmp"));
    let replace = || {
        // A device or a pipe, such as /dev/stdout, must not be renamed over.
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) || path.is_symlink() {
            return write(&mut File::create(path)?);
        }
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        let mut file = File::create(&temporary)?;
        write(&mut file)?;
        file.sync_data()?;
        fs::rename(&temporary, path)
    };
    replace()
        .inspect_err(|_| _ = fs::remove_file(&temporary))
        .with_context(|| format!("cannot write {}", path.display()))
}

/// A results folder that this process alone writes to.
pub struct Folder {
    pub path: PathBuf,
    /// The system releases the lock when the process ends, however it ends.
    _lock: File,
}

impl Folder {
    pub fn claim(path: &Path, notify: Notify) -> Result<Self> {
        let lock = fs::create_dir_all(path).and_then(|()| File::create(path.join(LOCK_FILE)));
        let lock =
            lock.with_context(|| format!("cannot write to the folder {}; pick another with --out", path.display()))?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                bail!(
                    "{} is in use by another lrpc-sim process; wait for it, or pick another folder with --out",
                    path.display()
                )
            }
            Err(TryLockError::Error(error)) => {
                notify(&format!("cannot lock {} ({error}), so make sure that no other run uses it", path.display()));
            }
        }
        Ok(Self { path: path.into(), _lock: lock })
    }

    pub fn write(&self, name: &str, contents: &[u8]) -> Result<()> {
        write_atomically(&self.path.join(name), |file| file.write_all(contents))
    }

    /// Moves the result files, if there are any, into a new `previous-N`.
    pub fn set_aside(&self, notify: Notify) -> Result<()> {
        let exists = |path: &Path| path.symlink_metadata().is_ok();
        let present: Vec<_> = RESULT_FILES.into_iter().filter(|name| exists(&self.path.join(name))).collect();
        if present.is_empty() {
            return Ok(());
        }
        let mut candidates = (1u64..).map(|number| self.path.join(format!("previous-{number}")));
        let previous = candidates.find(|path| !exists(path)).expect("the numbers do not run out");
        fs::create_dir(&previous)
            .and_then(|()| present.iter().try_for_each(|name| fs::rename(self.path.join(name), previous.join(name))))
            .with_context(|| format!("cannot move the earlier results to {}", previous.display()))?;
        notify(&format!("moved the earlier results to {} (--resume continues a run instead)", previous.display()));
        Ok(())
    }
}
