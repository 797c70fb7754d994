//! A results folder itself: its name, the process that owns it, and moving its files aside.

use std::fs::{self, File, TryLockError};
use std::hash::{BuildHasher, RandomState};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use sha2::{Digest, Sha256};

use super::write_atomically;
use crate::experiment::Shard;

pub const RUN_FILE: &str = "run.json";
pub const TRIALS_FILE: &str = "trials.csv";
pub const SUMMARY_FILE: &str = "summary.csv";
pub const STRATA_FILE: &str = "strata.csv";
pub const PLOT_FILE: &str = "plot.svg";
pub const SEARCH_FILE: &str = "search.json";
pub const THRESHOLDS_FILE: &str = "thresholds.csv";
pub const ANSWERS_FILE: &str = "answers.toml";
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
    pub notify: Notify,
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
        Ok(Self { path: path.into(), token, notify, _lock: lock })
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

    pub fn write(&self, name: &str, text: &str) -> Result<()> {
        self.check_claim()?;
        write_atomically(&self.path.join(name), &mut |file| Ok(file.write_all(text.as_bytes())?))
    }

    /// Moves these files, if there are any, into a new `previous-N`.
    pub fn set_aside(&self, names: &[&str]) -> Result<Option<PathBuf>> {
        let present: Vec<_> = names.iter().filter(|name| exists(&self.path.join(name))).collect();
        if present.is_empty() {
            return Ok(None);
        }
        let previous = self.new_previous()?;
        for name in present {
            fs::rename(self.path.join(name), previous.join(name)).with_context(|| cannot_keep(&previous))?;
        }
        Ok(Some(previous))
    }

    /// Copies a file into a new `previous-N`.
    pub fn copy_aside(&self, name: &str) -> Result<PathBuf> {
        let previous = self.new_previous()?;
        fs::copy(self.path.join(name), previous.join(name)).with_context(|| cannot_keep(&previous))?;
        Ok(previous)
    }

    fn new_previous(&self) -> Result<PathBuf> {
        self.check_claim()?;
        let mut candidates = (1u64..).map(|number| self.path.join(format!("previous-{number}")));
        let previous = candidates.find(|path| !exists(path)).expect("the numbers do not run out");
        fs::create_dir(&previous).with_context(|| cannot_keep(&previous))?;
        Ok(previous)
    }
}

/// Whether anything has this name, be it a link that leads nowhere.
fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn cannot_keep(previous: &Path) -> String {
    format!("cannot move the earlier results to {}", previous.display())
}

impl Drop for Folder {
    fn drop(&mut self) {
        if self.check_claim().is_ok() {
            let _ = fs::remove_file(self.path.join(OWNER_FILE));
        }
    }
}

/// Whether a folder has a search, and no run.
pub fn holds_search(folder: &Path) -> bool {
    folder.join(SEARCH_FILE).exists() && !folder.join(RUN_FILE).exists()
}

/// Tells the user something that is not an error.
pub type Notify = fn(&str);
