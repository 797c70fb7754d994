//! `search.json`: the ledger from which a search resumes, and the findings that `report` prints.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::folder::{SEARCH_FILE, THRESHOLDS_FILE};
use super::run_file::{defaults_with, external_names, format_version_of, is_damaged};
use super::stored_run::{StoredPoint, StoredTally};
use crate::engine::Progress;
use crate::estimator::Tally;
use crate::experiment::{KeySet, MAX_TRIALS, PointKey};
use crate::report::SavedThresholds;
use crate::search::{Attack, Cause, Exclusion, Findings, Goal, Looks, Records, Scheme, Search, Stop, Varied};
use crate::spec::{Draft, MAX_CANDIDATES};
use crate::stats::Expectation;
use crate::version::{FormatVersion, StreamVersion};

#[derive(Serialize, Deserialize)]
struct SearchFile {
    format_version: u64,
    stream_version: u64,
    program_version: String,
    /// The names of the external decoders. No command is stored.
    external_decoders: Vec<String>,
    candidates: Vec<StoredLooks>,
    #[serde(default)]
    breaks: Vec<StoredBreak>,
    findings: Option<StoredFindings>,
}

#[derive(Serialize, Deserialize)]
struct StoredLooks {
    /// The candidate, with each stratum's latest tally.
    point: StoredPoint,
    /// For each stratum, its tallies at the looks before the last.
    #[serde(default)]
    earlier_looks: Vec<Vec<StoredTally>>,
}

#[derive(Serialize, Deserialize)]
struct StoredBreak {
    scheme: Map<String, Value>,
    attack: String,
    bits: Value,
}

#[derive(Serialize, Deserialize)]
struct StoredFindings {
    name: String,
    vary: Vec<String>,
    walk: String,
    searches: Vec<StoredSearch>,
}

/// No bound and no decision is stored, so a corrected formula shows in an old folder too.
#[derive(Serialize, Deserialize)]
struct StoredSearch {
    first: StoredPoint,
    moving: Vec<String>,
    candidates: usize,
    target: String,
    level: Option<u64>,
    evidence: Vec<StoredEvidence>,
    exclusions: Vec<(StoredCause, u64)>,
    last_stops: Vec<(String, StoredCause)>,
    edges: Vec<String>,
    finished: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredEvidence {
    point: StoredPoint,
    attacks: Map<String, Value>,
}

#[derive(Serialize, Deserialize)]
struct StoredCause {
    reason: String,
    detail: Option<String>,
}

pub fn to_json(records: &Records, findings: &Findings) -> String {
    let counted = records.counts.values().map(|looks| &looks.job);
    let store_break = |(scheme, attack): (&Scheme, &Attack)| StoredBreak {
        scheme: scheme.entries(),
        attack: attack.name.into(),
        bits: attack.bits.into(),
    };
    let stored = SearchFile {
        format_version: FormatVersion::LATEST.number(),
        stream_version: StreamVersion::LATEST.number(),
        program_version: env!("CARGO_PKG_VERSION").into(),
        external_decoders: external_names(counted.chain(findings.searches.iter().map(|search| &search.first))),
        candidates: records.counts.values().map(StoredLooks::of).collect(),
        breaks: records.breaks.iter().map(store_break).collect(),
        findings: Some(StoredFindings {
            name: findings.name.clone(),
            vary: names_of(findings.varied.keys),
            walk: findings.varied.walk.to_string(),
            searches: findings.searches.iter().map(StoredSearch::of).collect(),
        }),
    };
    serde_json::to_string(&stored).expect("these types are JSON") + "\n"
}

/// What a search's folder has of its results.
pub enum StoredResults {
    Findings(Box<Findings>),
    /// The rows of `thresholds.csv`, where the folder's format stores no findings.
    Table(SavedThresholds),
}

pub fn load_search(folder: &Path) -> Result<StoredResults> {
    if let (_, Some(findings)) = load(folder)? {
        return Ok(StoredResults::Findings(Box::new(findings)));
    }
    let path = folder.join(THRESHOLDS_FILE);
    let read = || SavedThresholds::parse(&folder.display().to_string(), &fs::read_to_string(&path)?);
    let table = read().with_context(|| {
        format!("cannot read {}; `threshold --resume` on that folder writes it again", path.display())
    })?;
    Ok(StoredResults::Table(table))
}

/// The records of a search's folder, and its findings if its format has them.
pub fn load(folder: &Path) -> Result<(Records, Option<Findings>)> {
    let path = folder.join(SEARCH_FILE);
    let bytes = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
    let format = format_version_of(&path, &bytes)?;
    let parse = || {
        let stored: SearchFile = serde_json::from_slice(&bytes)?;
        ensure!(stored.findings.is_some() || !format.rules().stores_findings, "it has no findings");
        let reader =
            Reader { defaults: defaults_with(&stored.external_decoders)?, stream_version: stored.stream_version };
        Ok((reader.records(&stored)?, stored.findings.map(|findings| reader.findings(findings)).transpose()?))
    };
    parse().with_context(|| is_damaged(&path))
}

impl StoredLooks {
    fn of(looks: &Looks) -> Self {
        let mut latest = Progress::new(looks.job.clone());
        latest.tallies =
            looks.strata.iter().map(|tallies| tallies.values().next_back().copied().unwrap_or_default()).collect();
        let earlier =
            looks.strata.iter().map(|tallies| tallies.values().rev().skip(1).rev().map(StoredTally::from).collect());
        Self { point: store_point(&latest), earlier_looks: earlier.collect() }
    }
}

impl StoredSearch {
    fn of(search: &Search) -> Self {
        let cause = |cause: &Cause| StoredCause { reason: cause.reason.to_string(), detail: cause.detail.clone() };
        let evidence = search.evidence.iter().map(|evidence| StoredEvidence {
            point: store_point(&evidence.progress),
            attacks: evidence.attacks.iter().map(|attack| (attack.name.into(), attack.bits.into())).collect(),
        });
        Self {
            first: store_point(&Progress::new(search.first.clone())),
            moving: names_of(search.moving),
            candidates: search.candidates,
            target: Expectation::Floor(search.goal.target.clone()).to_string(),
            level: search.goal.level,
            evidence: evidence.collect(),
            exclusions: search.exclusions.iter().map(|exclusion| (cause(&exclusion.cause), exclusion.count)).collect(),
            last_stops: search.last_stops.iter().map(|stop| (stop.candidate.clone(), cause(&stop.cause))).collect(),
            edges: names_of(search.edges),
            finished: search.is_over,
        }
    }
}

fn store_point(progress: &Progress) -> StoredPoint {
    StoredPoint::of(progress, StreamVersion::LATEST)
}

fn names_of(keys: KeySet) -> Vec<String> {
    keys.iter().map(|key| key.to_string()).collect()
}

/// Turns the parts of one file back into what they stand for, and checks them.
struct Reader {
    defaults: Draft,
    stream_version: u64,
}

impl Reader {
    fn progress(&self, point: &StoredPoint) -> Result<Progress> {
        let progress = point.progress(self.defaults.clone(), self.stream_version)?;
        let is_in_range = progress.tallies.iter().all(|tally| tally.trials <= MAX_TRIALS);
        ensure!(is_in_range, "the counts of point {} do not add up", progress.job.id());
        Ok(progress)
    }

    fn records(&self, stored: &SearchFile) -> Result<Records> {
        let mut records = Records::default();
        for StoredLooks { point, earlier_looks } in &stored.candidates {
            let Progress { job, tallies, .. } = self.progress(point)?;
            records.add_counts(&job, &tallies);
            for (stratum, looks) in earlier_looks.iter().enumerate() {
                for look in looks {
                    let tally = look
                        .tally()
                        .filter(|tally| tallies.get(stratum).is_some_and(|latest| tally.trials < latest.trials));
                    let mut one_look = vec![Tally::default(); tallies.len()];
                    let tally = tally.with_context(|| format!("the counts of point {} do not add up", job.id()))?;
                    one_look[stratum] = tally;
                    records.add_counts(&job, &one_look);
                }
            }
        }
        for StoredBreak { scheme, attack, bits } in &stored.breaks {
            records
                .breaks
                .insert(Scheme::of_entries(scheme).context("a scheme lacks a key")?, read_attack((attack, bits))?);
        }
        Ok(records)
    }

    fn findings(&self, stored: StoredFindings) -> Result<Findings> {
        let walk = stored.walk.parse().map_err(|problem| anyhow!("its walk {problem}"))?;
        let varied = Varied { keys: read_keys(&stored.vary)?, walk };
        ensure!(!stored.searches.is_empty() && !stored.vary.is_empty(), "it has no search");
        let searches = stored.searches.into_iter().map(|search| self.search(search)).collect::<Result<_>>()?;
        Ok(Findings { name: stored.name, varied, searches })
    }

    fn search(&self, stored: StoredSearch) -> Result<Search> {
        let Ok(Expectation::Floor(target)) = stored.target.parse() else { return Err(anyhow!("a target is no bound")) };
        ensure!(stored.candidates > 0, "a search has no candidates");
        let goal = Goal { target, level: stored.level };
        let mut search =
            Search::new(self.progress(&stored.first)?.job, read_keys(&stored.moving)?, stored.candidates, goal);
        for StoredEvidence { point, attacks } in &stored.evidence {
            let attacks = attacks.iter().map(read_attack).collect::<Result<_>>()?;
            search.evidence.push(search.judge_again(self.progress(point)?, attacks));
        }
        for (cause, count) in stored.exclusions {
            search.exclusions.push(Exclusion { cause: read_cause(cause)?, count: count.min(MAX_CANDIDATES) });
        }
        for (candidate, cause) in stored.last_stops {
            search.last_stops.push(Stop { candidate, cause: read_cause(cause)? });
        }
        Ok(Search { edges: read_keys(&stored.edges)?, is_over: stored.finished, ..search })
    }
}

fn read_keys(names: &[String]) -> Result<KeySet> {
    names.iter().map(|name| PointKey::named(name).with_context(|| format!("the key {name:?} is unknown"))).collect()
}

fn read_attack((name, bits): (&String, &Value)) -> Result<Attack> {
    Attack::new(name, bits).map_err(|problem| anyhow!("it gives the attack {name:?} {problem}"))
}

fn read_cause(StoredCause { reason, detail }: StoredCause) -> Result<Cause> {
    Ok(Cause { reason: reason.parse().map_err(|problem| anyhow!("the reason {reason:?} {problem}"))?, detail })
}
