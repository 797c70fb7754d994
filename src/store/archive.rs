//! The files of a run or a search in their folder: checkpoints, and never losing earlier results or an edited file.
//!
//! One file has the counts, and is all that resuming needs. The others are **views**, which only show what follows from
//! it. A view is replaced only if it is known to be as this program wrote it. Otherwise it first moves to `previous-N`.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::Notify;
use super::files::{Digest, digest_of_file, digest_of_text, have_same_bytes};
use super::folder::Folder;

pub const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(2);

/// The names of the files of one kind of work.
pub struct FileNames {
    pub counts: &'static str,
    pub others: &'static [&'static str],
}

pub struct Archive {
    pub folder: Folder,
    names: &'static FileNames,
    /// The digest of each view as this program wrote it.
    own_views: HashMap<&'static str, Digest>,
    /// Where the earlier results of the same experiment wait, until this work has reproduced them.
    replaced: Option<PathBuf>,
    has_told_of_held_file: bool,
    saved_at: Instant,
}

impl Archive {
    pub fn claim(path: &Path, names: &'static FileNames, notify: Notify) -> Result<Self> {
        Ok(Self {
            folder: Folder::claim(path, notify)?,
            names,
            own_views: HashMap::new(),
            replaced: None,
            has_told_of_held_file: false,
            saved_at: Instant::now(),
        })
    }

    pub fn has_counts(&self) -> bool {
        self.folder.path.join(self.names.counts).exists()
    }

    /// Moves all the files aside. If this work `may_repeat` them, they wait to be compared with its own.
    pub fn start_afresh(&mut self, may_repeat: bool) -> Result<()> {
        // The counts go last, so that a folder without them has none of the others.
        self.replaced = self.folder.set_aside(&[self.names.others, &[self.names.counts]].concat())?;
        if !may_repeat {
            self.tell_of_replaced();
        }
        Ok(())
    }

    fn tell_of_replaced(&mut self) {
        if let Some(previous) = self.replaced.take() {
            (self.folder.notify)(&format!(
                "moved the earlier results to {} (--resume continues a run instead)",
                previous.display()
            ));
        }
    }

    /// Takes a view for this program's own if it has this text.
    pub fn recognize(&mut self, name: &'static str, text: &str) {
        self.own_views.insert(name, digest_of_text(text));
    }

    pub fn is_checkpoint_due(&self, interval: Duration) -> bool {
        self.saved_at.elapsed() >= interval
    }

    pub fn save_counts(&mut self, text: &str) -> Result<()> {
        self.folder.write(self.names.counts, text)?;
        self.saved_at = Instant::now();
        Ok(())
    }

    pub fn write_view(&mut self, name: &'static str, text: &str) -> Result<()> {
        let digest = digest_of_text(text);
        self.keep_if_edited(name, Some(digest))?;
        self.folder.write(name, text)?;
        self.own_views.insert(name, digest);
        Ok(())
    }

    /// The same for work that goes on. A spreadsheet that has the view open may keep it from being replaced, which is told
    /// once and ends nothing.
    pub fn write_view_if_possible(&mut self, name: &'static str, text: &str) -> Result<()> {
        self.folder.check_claim()?;
        if let Err(error) = self.write_view(name, text)
            && !std::mem::replace(&mut self.has_told_of_held_file, true)
        {
            (self.folder.notify)(&format!(
                "{error:#}. The work goes on; if another program has that file open, close it before the end"
            ));
        }
        Ok(())
    }

    /// Removes a view that shows nothing true any more.
    pub fn remove_view(&mut self, name: &'static str) -> Result<()> {
        self.keep_if_edited(name, None)?;
        self.folder.check_claim()?;
        let _ = fs::remove_file(self.folder.path.join(name));
        Ok(())
    }

    /// Moves a view aside, unless it is this program's own or already has the text with the digest `next`.
    fn keep_if_edited(&self, name: &'static str, next: Option<Digest>) -> Result<()> {
        let Some(present) = digest_of_file(&self.folder.path.join(name)) else { return Ok(()) };
        let is_known = Some(present) == next || self.own_views.get(name) == Some(&present);
        if !is_known && let Some(previous) = self.folder.set_aside(&[name])? {
            self.tell_of_kept(name, &previous);
        }
        Ok(())
    }

    /// Keeps a copy of a file that the user may have edited, and that is about to be changed in place.
    pub fn keep_copy(&self, name: &str) -> Result<()> {
        self.tell_of_kept(name, &self.folder.copy_aside(name)?);
        Ok(())
    }

    fn tell_of_kept(&self, name: &str, previous: &Path) {
        (self.folder.notify)(&format!("{name} may hold work of your own, so it is kept in {}", previous.display()));
    }

    /// Ends unfinished work.
    pub fn suspend(self) {
        if let Some(previous) = self.replaced {
            (self.folder.notify)(&format!("the finished results of the earlier run are in {}", previous.display()));
        }
    }

    /// Ends finished work. If `has_same_counts` says so of the folder with the replaced results, each of their files is
    /// removed that has been written again byte for byte.
    pub fn finish(mut self, has_same_counts: impl FnOnce(&Path) -> bool) {
        let Some(previous) = self.replaced.clone().filter(|previous| has_same_counts(previous)) else {
            return self.tell_of_replaced();
        };
        let _ = fs::remove_file(previous.join(self.names.counts));
        for name in self.names.others.iter().filter(|name| previous.join(name).symlink_metadata().is_ok()) {
            if have_same_bytes(&previous.join(name), &self.folder.path.join(name)) {
                let _ = fs::remove_file(previous.join(name));
            } else {
                self.tell_of_kept(name, &previous);
            }
        }
        // This fails, as it should, if a file was kept.
        let _ = fs::remove_dir(previous);
    }
}
