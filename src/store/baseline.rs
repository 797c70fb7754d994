//! The counts of `summary.csv` and `strata.csv` as `check --against` reads them: saved again by any program, in any order.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::{Result, bail};

use super::folder::{STRATA_FILE, SUMMARY_FILE};
use super::sheet::{Sheet, SheetRow};
use super::stratum_name::StratumName;
use crate::estimator::Design;
use crate::experiment::{Estimator, Job, Point, PointKey};
use crate::keyword::{normalize, parse_switch};
use crate::report::BLOCK_COLUMNS;
use crate::stats::Count;
use crate::version::StreamVersion;

/// Stored counts that jobs can be held to.
pub struct Baseline {
    pub is_partial: bool,
    entries: Vec<Entry>,
    /// The indices of the entries with these values of the point keys.
    by_values: HashMap<Vec<String>, Vec<usize>>,
}

/// One row of the summary.
struct Entry {
    seed: Option<u64>,
    streams: StreamVersion,
    /// The count of a plain point.
    count: Option<Count>,
    /// The counts of a weighted point.
    strata: HashMap<StratumName, Count>,
}

impl Baseline {
    /// Reads a baseline. `path` is a results folder, or its summary file.
    pub fn read(path: &Path) -> Result<Self> {
        let path = if path.exists() && !path.is_dir() { path.into() } else { path.join(SUMMARY_FILE) };
        let sheet = Sheet::read(&path)?;
        let required = [PointKey::M, PointKey::R, PointKey::D, PointKey::Decoder];
        if let Some(key) = required.into_iter().find(|key| !sheet.has(key.name())) {
            bail!(
                "{} has no column `{key}`; give a summary.csv with all the columns of its parameters",
                path.display()
            );
        }
        let mut baseline = Self { is_partial: false, entries: Vec::new(), by_values: HashMap::new() };
        let mut by_id = HashMap::new();
        let mut seen = HashSet::new();
        // A row of totals has no parameters.
        for row in sheet.rows().filter(|row| row.text("decoder").or(row.text("m")).is_some()) {
            let values: Vec<_> = PointKey::ALL.iter().map(|&key| stored_value(key, row)).collect::<Result<_>>()?;
            if !seen.insert((values.clone(), row.text("seed"), row.text("point"))) {
                return Err(row.error(
                    "an earlier row has the same point and seed, so its trials would count twice; remove one".into(),
                ));
            }
            let is_plain = row.text("estimator").is_none_or(|word| word.parse() == Ok(Estimator::Plain));
            let count = is_plain.then(|| count(row)).transpose()?;
            // Other programs round a large seed.
            let seed = row.number("seed").ok().flatten();
            baseline.is_partial |= row.text("status").is_some_and(|status| normalize(status) == "partial");
            baseline.by_values.entry(values).or_default().push(baseline.entries.len());
            by_id.extend(row.text("point").map(|id| (id.to_lowercase(), baseline.entries.len())));
            baseline.entries.push(Entry { seed, streams: StreamVersion::LATEST, count, strata: HashMap::new() });
        }
        if baseline.entries.iter().any(|entry| entry.count.is_none()) {
            baseline.read_strata(&path.with_file_name(STRATA_FILE), &by_id)?;
        }
        Ok(baseline)
    }

    /// `by_id` has the index of each point's entry.
    fn read_strata(&mut self, path: &Path, by_id: &HashMap<String, usize>) -> Result<()> {
        if !path.exists() {
            bail!(
                "the baseline has weighted points, whose counts are in {STRATA_FILE}; put that file at {}",
                path.display()
            );
        }
        for row in Sheet::read(path)?.rows() {
            let Some(&index) = row.text("point").and_then(|id| by_id.get(&id.to_lowercase())) else { continue };
            let entry = &mut self.entries[index];
            entry.streams = match row.number("stream_version")? {
                None => StreamVersion::FIRST,
                Some(number) => StreamVersion::numbered(number)
                    .ok_or_else(|| row.error(format!("stream_version = {number} is unknown; update lrpc-sim")))?,
            };
            let name = StratumName::of_row(|column| row.text(column), |column| row.number(column))?;
            if entry.strata.insert(name, count(row)?).is_some() {
                return Err(row.error("an earlier row has the same point and stratum; remove one".into()));
            }
        }
        Ok(())
    }

    fn entries_of(&self, point: &Point) -> impl Iterator<Item = &Entry> + Clone {
        let indices =
            [*point, point.without_external_t()].iter().find_map(|point| self.by_values.get(&own_values(point)));
        indices.into_iter().flatten().map(|&index| &self.entries[index])
    }

    pub fn has(&self, point: &Point, seed: u64) -> bool {
        self.entries_of(point).any(|entry| entry.seed == Some(seed))
    }

    /// Has the job expect its stored counts, pooled over seeds, if every stratum has trials. It then runs the strata
    /// that those were counted in.
    pub fn set_expectation(&self, job: &mut Job) {
        let is_planted = job.point.estimator == Estimator::Planted;
        let entries = self.entries_of(&job.point);
        if is_planted {
            job.streams = entries.clone().map(|entry| entry.streams).max().unwrap_or(job.streams);
        }
        let comparable = entries.filter(|entry| !is_planted || entry.streams.plants_like(job.streams));
        let pooled_count = |name: StratumName| {
            let counts =
                comparable.clone().filter_map(|entry| entry.count.or_else(|| entry.strata.get(&name).copied()));
            let add = |sum: Count, count: Count| {
                Count::new(sum.successes() + count.successes(), sum.trials + count.trials).unwrap_or(sum)
            };
            counts.fold(Count::default(), add)
        };
        let pooled: Vec<_> = Design::of(job).strata.iter().map(StratumName::of).map(pooled_count).collect();
        job.expect = pooled.iter().all(|count| count.trials > 0).then(|| pooled.into());
    }

    /// How the nearest stored point differs from this one, such as `t = 4 here and none there`.
    pub fn nearest_difference(&self, point: &Point) -> Option<String> {
        let own = own_values(point);
        let shown = |value: &String| if value.is_empty() { "none".into() } else { value.clone() };
        let differences = |stored: &Vec<String>| {
            let differing = PointKey::ALL.iter().zip(own.iter().zip(stored)).filter(|(_, (own, stored))| own != stored);
            differing
                .map(|(key, (own, stored))| format!("{key} = {} here and {} there", shown(own), shown(stored)))
                .collect::<Vec<_>>()
        };
        let nearest = self.by_values.keys().map(differences).min_by(|a, b| (a.len(), a).cmp(&(b.len(), b)))?;
        Some(nearest.join(", ")).filter(|text| !text.is_empty())
    }
}

fn own_values(point: &Point) -> Vec<String> {
    PointKey::ALL.iter().map(|key| canonical(&key.value(point).to_string())).collect()
}

fn canonical(word: &str) -> String {
    normalize(&word.replace(' ', ""))
}

/// A key's value as `own_values` has it. A column that is not there had its default throughout.
fn stored_value(key: PointKey, row: SheetRow) -> Result<String> {
    let blocks = BLOCK_COLUMNS.iter().find(|(owner, _)| *owner == key).and_then(|(_, column)| row.text(column));
    Ok(match blocks.or(row.text(key.name())) {
        None => key.default().unwrap_or_default().into(),
        Some(_) if key.is_numeric() && blocks.is_none() => row.number(key.name())?.unwrap_or_default().to_string(),
        Some(text) if key == PointKey::Filter => {
            let as_number = |problem| row.number(key.name()).ok().flatten().map(|number| number != 0).ok_or(problem);
            let switch = parse_switch(text).or_else(as_number);
            switch.map_err(|problem| row.error(format!("filter = {text} {problem}")))?.to_string()
        }
        Some(text) => canonical(text),
    })
}

fn count(row: SheetRow) -> Result<Count> {
    let missing = |column: &str| row.error(format!("`{column}` is empty; restore the cell"));
    let trials = row.number("trials")?.ok_or_else(|| missing("trials"))?;
    let neither = row.number("void")?.unwrap_or(0).saturating_add(row.number("uncounted")?.unwrap_or(0));
    let not_failed = match (row.number("successes")?, row.number("failures")?) {
        (None, None) => return Err(missing("successes")),
        (Some(successes), None) => Some(successes.saturating_add(neither)),
        (successes, Some(failures)) => trials
            .checked_sub(failures)
            .filter(|&rest| successes.is_none_or(|successes| successes.saturating_add(neither) == rest)),
    };
    not_failed.and_then(|not_failed| Count::new(not_failed, trials)).ok_or_else(|| {
        row.error(format!("the successes and failures do not add up to trials = {trials}; if a program rounded them, save all their digits"))
    })
}
