//! The counts of `summary.csv` and `strata.csv`, read back. They are all that `check --against` needs.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::{Result, bail};

use super::folder::{STRATA_FILE, SUMMARY_FILE};
use super::sheet::{Sheet, SheetRow};
use crate::experiment::{Estimator, Job, POINT_KEYS, Point, PointKey, StreamVersion};
use crate::keyword::{normalize, parse_switch};
use crate::report::BLOCK_COLUMNS;
use crate::stats::Count;

pub struct Baseline {
    pub is_partial: bool,
    entries: Vec<Entry>,
    /// The indices of the entries with these values of the point keys.
    by_values: HashMap<Vec<String>, Vec<usize>>,
    by_id: HashMap<String, usize>,
}

/// One row of the summary.
struct Entry {
    seed: Option<u64>,
    streams: StreamVersion,
    /// For each stratum.
    counts: Vec<Count>,
}

impl Baseline {
    /// `path` is a results folder, or its summary file.
    pub fn read(path: &Path) -> Result<Self> {
        let path = if path.is_file() { path.into() } else { path.join(SUMMARY_FILE) };
        let sheet = Sheet::read(&path)?;
        if let Some(column) = ["m", "r", "d", "decoder"].into_iter().find(|column| !sheet.has(column)) {
            bail!(
                "{} has no column `{column}`; give a summary.csv with all the columns of its parameters",
                path.display()
            );
        }
        let mut baseline =
            Self { is_partial: false, entries: Vec::new(), by_values: HashMap::new(), by_id: HashMap::new() };
        let (mut has_strata, mut seen) = (false, HashSet::new());
        // A row of totals has no parameters.
        for row in sheet.rows().filter(|row| row.text("decoder").or(row.text("m")).is_some()) {
            let values: Vec<_> = POINT_KEYS.iter().map(|key| stored_value(key, row)).collect::<Result<_>>()?;
            // Other programs round a large seed.
            let seed = row.number("seed").ok().flatten();
            if !seen.insert((values.clone(), row.text("seed"), row.text("point"))) {
                return Err(row.error(
                    "an earlier row has the same point and seed, so its trials would count twice; remove one".into(),
                ));
            }
            let is_plain = row.text("estimator").is_none_or(|word| word.parse() == Ok(Estimator::Plain));
            let counts = if is_plain { vec![count(row)?] } else { Vec::new() };
            has_strata |= !is_plain;
            baseline.is_partial |= row.text("status").is_some_and(|status| normalize(status) == "partial");
            baseline.by_values.entry(values).or_default().push(baseline.entries.len());
            baseline.by_id.extend(row.text("point").map(|id| (id.to_lowercase(), baseline.entries.len())));
            baseline.entries.push(Entry { seed, streams: StreamVersion::LATEST, counts });
        }
        if has_strata {
            baseline.read_strata(&path.with_file_name(STRATA_FILE))?;
        }
        Ok(baseline)
    }

    fn read_strata(&mut self, path: &Path) -> Result<()> {
        if !path.exists() {
            bail!(
                "the baseline has weighted points, whose counts are in {STRATA_FILE}; put that file at {}",
                path.display()
            );
        }
        for row in Sheet::read(path)?.rows() {
            let Some(&index) = row.text("point").and_then(|id| self.by_id.get(&id.to_lowercase())) else { continue };
            let number = row.number("stream_version")?.unwrap_or(1);
            let unknown = || row.error(format!("stream_version = {number} is unknown; update lrpc-sim"));
            self.entries[index].streams = StreamVersion::numbered(number).ok_or_else(unknown)?;
            self.entries[index].counts.push(count(row)?);
        }
        Ok(())
    }

    pub fn of_id(&self, id: &str) -> Option<&[Count]> {
        Some(&self.entries[*self.by_id.get(&id.to_lowercase())?].counts)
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
        let entries = self.entries_of(&job.point);
        if job.point.estimator == Estimator::Planted {
            job.streams = entries.clone().next().map_or(job.streams, |entry| entry.streams);
        }
        let mut pooled = vec![Count::default(); job.design().strata.len()];
        let strata = pooled.len();
        let fits = |entry: &&Entry| {
            entry.counts.len() == strata && (job.point.estimator != Estimator::Planted || entry.streams == job.streams)
        };
        for entry in entries.filter(fits) {
            for (sum, count) in pooled.iter_mut().zip(&entry.counts) {
                *sum = Count::new(sum.successes() + count.successes(), sum.trials + count.trials).unwrap_or(*sum);
            }
        }
        job.expect = pooled.iter().all(|count| count.trials > 0).then(|| pooled.into());
    }

    /// How the nearest stored point differs from this one, such as `t = 4 here and none there`.
    pub fn nearest_difference(&self, point: &Point) -> Option<String> {
        let own = own_values(point);
        let shown = |value: &String| if value.is_empty() { "none".into() } else { value.clone() };
        let differences = |stored: &Vec<String>| {
            let differing = POINT_KEYS.iter().zip(own.iter().zip(stored)).filter(|(_, (own, stored))| own != stored);
            differing
                .map(|(key, (own, stored))| format!("{} = {} here and {} there", key.name, shown(own), shown(stored)))
                .collect::<Vec<_>>()
        };
        let nearest = self.by_values.keys().map(differences).min_by(|a, b| (a.len(), a).cmp(&(b.len(), b)))?;
        Some(nearest.join(", ")).filter(|text| !text.is_empty())
    }
}

fn own_values(point: &Point) -> Vec<String> {
    POINT_KEYS.iter().map(|key| canonical(&(key.get)(point).to_string())).collect()
}

fn canonical(word: &str) -> String {
    normalize(&word.replace(' ', ""))
}

/// A key's value as `own_values` has it. A column that is not there had its default throughout.
fn stored_value(key: &PointKey, row: SheetRow) -> Result<String> {
    let blocks = BLOCK_COLUMNS.iter().find(|(name, _)| *name == key.name).and_then(|(_, column)| row.text(column));
    Ok(match blocks.or(row.text(key.name)) {
        None => key.default.unwrap_or_default().into(),
        Some(_) if key.is_numeric && blocks.is_none() => row.number(key.name)?.unwrap_or_default().to_string(),
        Some(text) if key.name == "filter" => {
            let switch = parse_switch(text)
                .or_else(|problem| row.number(key.name).ok().flatten().map(|number| number != 0).ok_or(problem));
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
