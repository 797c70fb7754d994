//! The counts of `summary.csv` and `strata.csv`, read back. They are all that a baseline for `check` needs.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result};

use super::folder::{STRATA_FILE, SUMMARY_FILE};
use crate::experiment::{Estimator, POINT_KEYS, Point, PointKey};
use crate::number::parse_whole;
use crate::report::PointColumns;
use crate::stats::Count;

type Row = HashMap<String, String>;

pub struct StoredCounts {
    pub is_partial: bool,
    /// The count of each stratum, by point id.
    counts: HashMap<String, Vec<Count>>,
    /// The id and the seed of each row with these values of the point keys.
    rows: HashMap<Vec<String>, Vec<(String, Option<u64>)>>,
}

impl StoredCounts {
    /// `path` is a results folder, or its summary file.
    pub fn read(path: &Path) -> Result<Self> {
        let summary = if path.is_file() { path.into() } else { path.join(SUMMARY_FILE) };
        let mut stored = Self { is_partial: false, counts: HashMap::new(), rows: HashMap::new() };
        let mut has_strata = false;
        for_each_row(&summary, |row, id, count| {
            // Spreadsheets and pandas change the letter case of `true`, and write 4.0 in a column with gaps.
            let value = |key: &PointKey| {
                let cell = PointColumns::read(key, &|column| row.get(column).map(String::as_str))?;
                Some(cell.to_lowercase().trim_end_matches(".0").to_string())
            };
            let seed = row.get("seed").and_then(|seed| parse_whole(seed).ok());
            stored
                .rows
                .entry(POINT_KEYS.iter().map(value).collect::<Option<_>>()?)
                .or_default()
                .push((id.into(), seed));
            stored.is_partial |= row.get("status").is_some_and(|status| status == "partial");
            if row["estimator"] != Estimator::Plain.word() {
                has_strata = true;
            } else {
                stored.counts.insert(id.into(), vec![count]);
            }
            Some(())
        })?;
        if has_strata {
            for_each_row(&summary.with_file_name(STRATA_FILE), |_, id, count| {
                stored.counts.entry(id.into()).or_default().push(count);
                Some(())
            })?;
        }
        Ok(stored)
    }

    pub fn of_id(&self, id: &str) -> Option<&[Count]> {
        self.counts.get(id).map(Vec::as_slice)
    }

    fn rows_of(&self, point: &Point) -> &[(String, Option<u64>)] {
        let values: Vec<_> = POINT_KEYS.iter().map(|key| (key.get)(point).to_string().to_lowercase()).collect();
        self.rows.get(&values).map_or(&[], Vec::as_slice)
    }

    pub fn has(&self, point: &Point, seed: u64) -> bool {
        self.rows_of(point).iter().any(|(_, stored)| *stored == Some(seed))
    }

    /// The counts of `point`, pooled over seeds, if every stratum has trials.
    pub fn of_point(&self, point: &Point) -> Option<Vec<Count>> {
        let mut pooled = vec![Count::default(); point.design().strata.len()];
        for (id, _) in self.rows_of(point) {
            for (sum, count) in pooled.iter_mut().zip(self.of_id(id)?) {
                *sum = Count::new(sum.successes() + count.successes(), sum.trials + count.trials)?;
            }
        }
        pooled.iter().all(|count| count.trials > 0).then_some(pooled)
    }
}

/// Visits each row with its point id and its count. `visit` returns `None` for a row that lacks something.
fn for_each_row(path: &Path, mut visit: impl FnMut(&Row, &str, Count) -> Option<()>) -> Result<()> {
    let mut reader = csv::Reader::from_path(path)
        .with_context(|| format!("cannot read {}; give a folder that `run` or `merge` wrote", path.display()))?;
    for (row, line) in reader.deserialize::<Row>().zip(2..) {
        let visited = row.ok().and_then(|row| {
            let number = |column: &str| parse_whole(row.get(column)?).ok();
            let other =
                |column: &str| if row.get(column).is_none_or(String::is_empty) { Some(0) } else { number(column) };
            let not_failed = number("successes")?.checked_add(other("void")?)?.checked_add(other("uncounted")?)?;
            let count = Count::new(not_failed, number("trials")?)?;
            visit(&row, row.get("point")?, count).filter(|()| number("failures") == Some(count.failures))
        });
        visited.with_context(|| {
            format!(
                "{}:{line}: the row is damaged: a column is missing, or its counts do not add up; restore the file",
                path.display()
            )
        })?;
    }
    Ok(())
}
