//! The folder of a search. `search.json` has the counts of every candidate so far, from which the search makes the same
//! decisions again.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::Notify;
use super::folder::{Folder, SEARCH_FILE, SEARCH_FILES, THRESHOLDS_FILE, moved_to};
use super::recording::CHECKPOINT_INTERVAL;
use super::run_file::{defaults_with, external_names, format_version_of, is_damaged};
use super::stored_run::StoredPoint;
use crate::decoder::Kind;
use crate::engine::Inquiry;
use crate::error::refuse;
use crate::estimator::Tally;
use crate::experiment::{Job, Point};
use crate::version::{FormatVersion, StreamVersion};

#[derive(Serialize, Deserialize)]
struct StoredSearch {
    format_version: u64,
    stream_version: u64,
    program_version: String,
    external_decoders: Vec<String>,
    candidates: Vec<StoredCandidate>,
}

#[derive(Serialize, Deserialize)]
struct StoredCandidate {
    point: StoredPoint,
    goals: Vec<u64>,
}

/// By point and seed.
type Inquiries = BTreeMap<(Point, u64), Inquiry>;

pub struct SearchFolder {
    folder: Folder,
    /// What it held when this process came.
    at_start: Inquiries,
    inquiries: Inquiries,
    /// Where an earlier search's files wait, until this one has reproduced them.
    replaced: Option<PathBuf>,
    saved_at: Instant,
}

impl SearchFolder {
    /// Without `resume`, what the folder holds moves aside.
    pub fn open(path: &Path, resume: bool, jobs: &[&Job], notify: Notify) -> Result<Self> {
        let folder = Folder::claim(path, notify)?;
        let file = path.join(SEARCH_FILE);
        let (at_start, replaced) = match resume && file.exists() {
            true => (load(&file)?, None),
            false => (Inquiries::new(), folder.set_aside(SEARCH_FILES)?),
        };
        if let Some((_, seed)) = at_start.keys().find(|(_, seed)| jobs.iter().all(|job| job.seed != *seed)) {
            refuse!(
                "cannot resume {}: it has seed = {seed}, and this search has another; repeat the original settings, or pick another folder with --out",
                path.display()
            );
        }
        let mut opened = Self { folder, inquiries: at_start.clone(), at_start, replaced, saved_at: Instant::now() };
        opened.save()?;
        Ok(opened)
    }

    pub fn recall(&self, job: &Job) -> Option<Inquiry> {
        self.inquiries.get(&(job.point, job.seed)).cloned()
    }

    /// Takes a candidate's latest counts, and saves a checkpoint when one is due.
    pub fn update(&mut self, inquiry: &Inquiry) -> Result<()> {
        self.inquiries.insert((inquiry.progress.job.point, inquiry.progress.job.seed), inquiry.clone());
        if self.saved_at.elapsed() >= CHECKPOINT_INTERVAL { self.save() } else { Ok(()) }
    }

    /// Takes back all that this process has counted for these decoders.
    pub fn roll_back(&mut self, decoders: &[Kind]) {
        let is_doubted = |(point, _): &(Point, u64)| decoders.contains(&point.settings.decoder);
        self.inquiries.retain(|key, _| !is_doubted(key));
        self.inquiries.extend(self.at_start.clone().into_iter().filter(|(key, _)| is_doubted(key)));
    }

    /// Saves the counts, and the results so far.
    pub fn close(mut self, thresholds_csv: &str, notify: Notify) -> Result<()> {
        self.save()?;
        self.folder.write(THRESHOLDS_FILE, thresholds_csv)?;
        let Some(previous) = &self.replaced else { return Ok(()) };
        let is_repeated =
            |name: &&str| fs::read(previous.join(name)).ok() == fs::read(self.folder.path.join(name)).ok();
        if SEARCH_FILES.iter().all(is_repeated) {
            Folder::discard(previous, SEARCH_FILES)
        } else {
            notify(&moved_to(previous))
        }
        Ok(())
    }

    fn save(&mut self) -> Result<()> {
        let stream_version = StreamVersion::LATEST.number();
        let candidate = |inquiry: &Inquiry| StoredCandidate {
            point: StoredPoint::of(&inquiry.progress, StreamVersion::LATEST),
            goals: inquiry.goals.clone(),
        };
        let stored = StoredSearch {
            format_version: FormatVersion::LATEST.number(),
            stream_version,
            program_version: env!("CARGO_PKG_VERSION").into(),
            external_decoders: external_names(self.inquiries.values().map(|inquiry| &inquiry.progress.job)),
            candidates: self.inquiries.values().map(candidate).collect(),
        };
        self.folder.write(SEARCH_FILE, &(serde_json::to_string(&stored)? + "\n"))?;
        self.saved_at = Instant::now();
        Ok(())
    }
}

fn load(path: &Path) -> Result<Inquiries> {
    let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    format_version_of(path, &bytes)?;
    let parse = || {
        let stored: StoredSearch = serde_json::from_slice(&bytes)?;
        let defaults = defaults_with(&stored.external_decoders)?;
        let inquiry = |StoredCandidate { point, goals }| {
            let progress = point.progress(defaults.clone(), stored.stream_version)?;
            let is_on_its_way =
                |(goal, tally): (&u64, &Tally)| (tally.trials.max(1)..=progress.job.trials).contains(goal);
            let fits = goals.len() == progress.tallies.len() && goals.iter().zip(&progress.tallies).all(is_on_its_way);
            ensure!(fits, "the counts of point {} do not add up", progress.job.id());
            Ok(((progress.job.point, progress.job.seed), Inquiry { progress, goals }))
        };
        stored.candidates.into_iter().map(inquiry).collect::<Result<_>>()
    };
    parse().with_context(|| is_damaged(path))
}
