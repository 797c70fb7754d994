//! The folder itself: its name, its owner, and writing into it without ever losing what it holds.

use std::cell::Cell;
use std::fs::{self, File, TryLockError};
use std::hash::{BuildHasher, RandomState};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use sha2::{Digest, Sha256};

use super::{Notify, write_atomically};
use crate::experiment::Shard;

pub const RUN_FILE: &str = "run.json";
pub const TRIALS_FILE: &str = "trials.csv";
pub const SUMMARY_FILE: &str = "summary.csv";
pub const STRATA_FILE: &str = "strata.csv";
pub const PLOT_FILE: &str = "plot.svg";
pub const SEARCH_FILE: &str = "search.json";
pub const THRESHOLDS_FILE: &str = "thresholds.csv";
/// The source of the counts comes last.
pub const RUN_FILES: &[&str] = &[TRIALS_FILE, SUMMARY_FILE, STRATA_FILE, PLOT_FILE, RUN_FILE];
pub const SEARCH_FILES: &[&str] = &[THRESHOLDS_FILE, SEARCH_FILE];
const LOCK_FILE: &str = ".lock";
const OWNER_FILE: &str = ".owner";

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

/// A results folder that this process alone writes to.
pub struct Folder {
    pub path: PathBuf,
    /// What this process wrote into the owner file. Where locks do not reach other machines, a later process
    /// replaces it, and this one stops before its next write.
    token: String,
    has_told_of_held_file: Cell<bool>,
    /// The system releases the lock when the process ends, however it ends.
    _lock: File,
}

impl Folder {
    pub fn claim(path: &Path, notify: Notify) -> Result<Self> {
        let cannot_write = || format!("cannot write to the folder {}; pick another with --out", path.display());
        let open = |()| File::options().write(true).create(true).truncate(false).open(path.join(LOCK_FILE));
        let lock = fs::create_dir_all(path).and_then(open).with_context(cannot_write)?;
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
        let token = format!("{:016x}\n", RandomState::new().hash_one(std::process::id()));
        fs::write(path.join(OWNER_FILE), &token).with_context(cannot_write)?;
        Ok(Self { path: path.into(), token, has_told_of_held_file: Cell::new(false), _lock: lock })
    }

    pub fn check_claim(&self) -> Result<()> {
        let owner = match fs::read(self.path.join(OWNER_FILE)) {
            // The other process has come and gone.
            Err(error) if error.kind() == ErrorKind::NotFound && self.path.exists() => Vec::new(),
            owner => owner.with_context(|| format!("cannot read in {}", self.path.display()))?,
        };
        ensure!(
            owner == self.token.as_bytes(),
            "{} is in use by another lrpc-sim process, which took it over because locks do not hold on this file system; \
             let that one finish",
            self.path.display()
        );
        Ok(())
    }

    pub fn has_run(&self) -> bool {
        self.path.join(RUN_FILE).exists()
    }

    pub fn write(&self, name: &str, text: &str) -> Result<()> {
        self.check_claim()?;
        write_atomically(&self.path.join(name), &mut |file| Ok(file.write_all(text.as_bytes())?))
    }

    /// Writes a file that only shows what another holds. A spreadsheet that has it open may keep it from being replaced,
    /// which is told once and ends no work.
    pub fn write_if_possible(&self, name: &str, text: &str, notify: Notify) -> Result<()> {
        self.check_claim()?;
        if let Err(error) = self.write(name, text)
            && !self.has_told_of_held_file.replace(true)
        {
            notify(&format!(
                "{error:#}. The work goes on; if another program has that file open, close it before the end"
            ));
        }
        Ok(())
    }

    /// Moves these files, if there are any, into a new `previous-N`.
    pub fn set_aside(&self, names: &[&str]) -> Result<Option<PathBuf>> {
        let exists = |path: &Path| path.symlink_metadata().is_ok();
        let present: Vec<_> = names.iter().filter(|name| exists(&self.path.join(name))).collect();
        if present.is_empty() {
            return Ok(None);
        }
        self.check_claim()?;
        let mut candidates = (1u64..).map(|number| self.path.join(format!("previous-{number}")));
        let previous = candidates.find(|path| !exists(path)).expect("the numbers do not run out");
        fs::create_dir(&previous)
            .and_then(|()| present.iter().try_for_each(|name| fs::rename(self.path.join(name), previous.join(name))))
            .with_context(|| format!("cannot move the earlier results to {}", previous.display()))?;
        Ok(Some(previous))
    }

    /// Removes what `set_aside` moved, as far as it can.
    pub fn discard(previous: &Path, names: &[&str]) {
        names.iter().rev().for_each(|name| _ = fs::remove_file(previous.join(name)));
        let _ = fs::remove_dir(previous);
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        if self.check_claim().is_ok() {
            let _ = fs::remove_file(self.path.join(OWNER_FILE));
        }
    }
}

pub fn moved_to(previous: &Path) -> String {
    format!("moved the earlier results to {} (--resume continues a run instead)", previous.display())
}
