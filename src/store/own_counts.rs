//! The counts of a folder's `summary.csv` and `strata.csv`, read as strictly as they were written.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::folder::{STRATA_FILE, SUMMARY_FILE};
use super::stratum_name::StratumName;
use crate::engine::Run;
use crate::error::excerpt;
use crate::estimator::{Design, Tally};

/// The cells of a row that hold its counts, in this order.
const COUNT_COLUMNS: [&str; 3] = ["trials", "successes", "failures"];

/// The counts of each row, by its point and, in `strata.csv`, its stratum.
type Counts = HashMap<(String, Option<StratumName>), [u64; 3]>;

/// Checks that the folder's tables have the counts of `run`.
pub fn check_tables(folder: &Path, run: &Run) -> Result<()> {
    let summary = read(folder, SUMMARY_FILE)?;
    let designs: Vec<_> = run.points.iter().map(|progress| Design::of(&progress.job)).collect();
    let strata =
        if designs.iter().any(|design| design.is_weighted) { read(folder, STRATA_FILE)? } else { Counts::new() };
    let counts = |tally: &Tally| [tally.trials, tally.successes(), tally.failures()];
    for (progress, design) in run.points.iter().zip(designs) {
        let id = progress.job.id();
        ensure!(
            summary.get(&(id.clone(), None)) == Some(&counts(&progress.total())),
            "point {id} in {SUMMARY_FILE} is missing or changed"
        );
        for (stratum, tally) in design.strata.iter().zip(&progress.tallies).filter(|_| design.is_weighted) {
            let is_listed = strata.get(&(id.clone(), Some(StratumName::of(stratum)))) == Some(&counts(tally));
            ensure!(is_listed, "the stratum {} of point {id} in {STRATA_FILE} is missing or changed", stratum.name());
        }
    }
    Ok(())
}

fn read(folder: &Path, name: &str) -> Result<Counts> {
    let cannot_read = || format!("cannot read {name}");
    let mut reader = csv::Reader::from_path(folder.join(name)).with_context(cannot_read)?;
    let header = reader.headers().with_context(cannot_read)?.clone();
    let mut rows = Counts::new();
    for record in reader.records() {
        let record = record.with_context(cannot_read)?;
        let place = format!("{name}:{}", record.position().map_or(0, csv::Position::line));
        let text =
            |column: &str| record.get(header.iter().position(|known| known == column)?).filter(|cell| !cell.is_empty());
        let number = |column: &str| {
            let parse =
                |cell: &str| cell.parse().with_context(|| format!("{place}: {column} = {} is no count", excerpt(cell)));
            text(column).map(parse).transpose()
        };
        let missing = |column: &str| format!("{place}: there is no `{column}`");
        let point = text("point").with_context(|| missing("point"))?;
        let stratum = (name == STRATA_FILE).then(|| StratumName::of_row(text, number)).transpose()?;
        let mut counts = [0; 3];
        for (count, column) in counts.iter_mut().zip(COUNT_COLUMNS) {
            *count = number(column)?.with_context(|| missing(column))?;
        }
        ensure!(rows.insert((point.into(), stratum), counts).is_none(), "{place}: the row is repeated");
    }
    Ok(rows)
}
