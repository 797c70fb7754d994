//! Searches in progress, and the folder that keeps them safe.

use anyhow::Result;

use super::answers_file::answers_toml;
use super::archive::{Archive, CHECKPOINT_INTERVAL, FileNames};
use super::drive::all_taken_back;
use super::files::have_same_bytes;
use super::folder::{ANSWERS_FILE, SEARCH_FILE, THRESHOLDS_FILE};
use super::search_file::{self, to_json};
use super::{Destination, Notify, Work};
use crate::engine::{Engine, Watcher};
use crate::error::refuse;
use crate::program::{Doubt, Role};
use crate::report::thresholds_csv;
use crate::search::{Findings, Ledger, Records, Searches};

const SEARCH_FILES: FileNames = FileNames { counts: SEARCH_FILE, others: &[THRESHOLDS_FILE, ANSWERS_FILE] };

pub struct SavedSearch {
    searches: Searches,
    /// `None` for searches that stay in memory.
    archive: Option<Archive>,
}

impl SavedSearch {
    pub fn open(
        mut searches: Searches,
        destination: Destination,
        notify: Notify,
        watcher: &mut dyn Watcher,
    ) -> Result<Self> {
        watcher.set_unsaved(true);
        let Some(path) = destination.folder() else { return Ok(Self { searches, archive: None }) };
        let mut archive = Archive::claim(path, &SEARCH_FILES, notify)?;
        if matches!(destination, Destination::Resumed(_)) && archive.has_counts() {
            let (records, findings) = search_file::load(path)?;
            let is_foreign = |seed: &u64| searches.findings.searches.iter().all(|search| search.first.seed != *seed);
            if let Some(seed) = records.counts.keys().map(|(_, seed)| *seed).find(is_foreign) {
                refuse!(
                    "cannot resume {}: it has seed = {seed}, and this search has another; repeat the original settings, or pick \
                     another folder with --out",
                    path.display()
                );
            }
            searches.ledger = Ledger::resuming(records);
            // The views are written only at the end, so until then the folder has none that could contradict its counts.
            for (name, text) in findings.iter().flat_map(views) {
                archive.recognize(name, &text.unwrap_or_default());
                archive.remove_view(name)?;
            }
        } else {
            archive.start_afresh(true)?;
        }
        archive.save_counts(&to_json(&searches.ledger.everything(), &searches.findings))?;
        Ok(Self { searches, archive: Some(archive) })
    }

    /// Saves these records, and writes the views.
    fn save(&mut self, records: &Records) -> Result<()> {
        let Some(archive) = &mut self.archive else { return Ok(()) };
        archive.save_counts(&to_json(records, &self.searches.findings))?;
        for (name, text) in views(&self.searches.findings) {
            match text {
                Some(text) => archive.write_view(name, &text)?,
                None => archive.remove_view(name)?,
            }
        }
        Ok(())
    }
}

impl Work for SavedSearch {
    type Results = Findings;

    fn advance(&mut self, engine: &Engine, watcher: &mut dyn Watcher) -> Result<()> {
        watcher.start(0);
        self.searches.run(engine, &mut |findings, ledger, status| {
            if let Some(archive) =
                self.archive.as_mut().filter(|archive| archive.is_checkpoint_due(CHECKPOINT_INTERVAL))
            {
                archive.save_counts(&to_json(&ledger.everything(), findings))?;
            }
            Ok(watcher.advance(status)?)
        })
    }

    /// Each decision rests on all the counts before it, so one answer in doubt takes back as much as all of them.
    fn take_back(&mut self, role: Role, _: Doubt) -> Result<Option<String>> {
        self.searches.take_back(role);
        Ok(Some(all_taken_back(role)))
    }

    fn suspend(mut self) -> Result<Findings> {
        self.save(&self.searches.ledger.everything())?;
        if let Some(archive) = self.archive {
            archive.suspend();
        }
        Ok(self.searches.findings)
    }

    fn finish(mut self, _: &mut dyn Watcher) -> Result<Findings> {
        self.save(&self.searches.ledger.worth_keeping())?;
        if let Some(archive) = self.archive {
            let counts = archive.folder.path.join(SEARCH_FILE);
            archive.finish(|previous| have_same_bytes(&previous.join(SEARCH_FILE), &counts));
        }
        Ok(self.searches.findings)
    }
}

/// The name of each view, and its contents if the findings give it any.
fn views(findings: &Findings) -> [(&'static str, Option<String>); 2] {
    [(THRESHOLDS_FILE, Some(thresholds_csv(findings))), (ANSWERS_FILE, answers_toml(findings))]
}
