//! The columns of `trials.csv`, and one row of it.

use crate::engine::{Progress, Run};
use crate::estimator::{Design, Schedule};
use crate::experiment::{Estimator, Outcome, Trial};
use crate::report::{Cell, PointColumns, csv_cell};

const FIRST_COLUMN: &str = "point,";
const TRIAL_COLUMNS: &str = ",seed,trial,outcome,syndrome_dim,recovered_dim,steps";
const STRATUM_COLUMN: &str = ",stratum";
const LABEL_COLUMN: &str = ",label";

/// The columns of one file.
pub struct Layout {
    points: PointColumns,
    has_strata: bool,
    has_labels: bool,
}

impl Layout {
    pub fn of(run: &Run) -> Self {
        let jobs = || run.points.iter().map(|progress| &progress.job);
        Self {
            points: PointColumns::of(jobs().map(|job| &job.point)),
            has_strata: jobs().any(|job| job.point.estimator != Estimator::Plain),
            has_labels: jobs().any(|job| job.label.is_some()),
        }
    }

    pub fn parse(header: &[u8]) -> Option<Self> {
        let (names, last) = str::from_utf8(header).ok()?.strip_prefix(FIRST_COLUMN)?.split_once(TRIAL_COLUMNS)?;
        let points = PointColumns::named(&names.split(',').collect::<Vec<_>>())?;
        let layout =
            Self { points, has_strata: last.contains(STRATUM_COLUMN), has_labels: last.contains(LABEL_COLUMN) };
        (layout.header().as_bytes() == header).then_some(layout)
    }

    pub fn header(&self) -> String {
        let stratum = if self.has_strata { STRATUM_COLUMN } else { "" };
        let label = if self.has_labels { LABEL_COLUMN } else { "" };
        format!("{FIRST_COLUMN}{}{TRIAL_COLUMNS}{stratum}{label}\n", self.points.names().join(","))
    }

    pub fn rows_of(&self, Progress { job, schedule, .. }: &Progress) -> RowFormat {
        let values: Vec<_> = self.points.values(&job.point).map(|(_, _, value)| value.to_string()).collect();
        let label =
            if self.has_labels { format!(",{}", csv_cell(Cell::users_text(&job.label))) } else { String::new() };
        let suffix = |name: String| if self.has_strata { format!(",{name}{label}\n") } else { format!("{label}\n") };
        let suffixes = match job.point.estimator {
            Estimator::Plain => vec![suffix(String::new())],
            _ => Design::of(job).strata.iter().map(|stratum| suffix(stratum.name())).collect(),
        };
        RowFormat {
            prefix: format!("{},{},{},", job.id(), values.join(","), job.seed),
            suffixes,
            schedule: schedule.clone(),
        }
    }
}

/// How the rows of one job are written.
pub struct RowFormat {
    /// The cells before the trial's own, none of which needs quoting.
    pub prefix: String,
    /// The cells after the trial's own, for each stratum.
    suffixes: Vec<String>,
    schedule: Schedule,
}

impl RowFormat {
    /// What follows the trial's own cells. It only describes the row, and a resumed run may have changed the label.
    pub fn suffix(&self, trial: &Trial) -> &[u8] {
        self.suffixes[self.schedule.locate(trial.index).0].as_bytes()
    }

    pub fn write(&self, trial: &Trial, out: &mut Vec<u8>) {
        let mut number = itoa::Buffer::new();
        for piece in [&self.prefix, number.format(trial.index), ",", trial.outcome.word()] {
            out.extend_from_slice(piece.as_bytes());
        }
        for value in [trial.syndrome_dim.into(), trial.recovered_dim.into(), trial.steps] {
            out.push(b',');
            out.extend_from_slice(number.format(value).as_bytes());
        }
        out.extend_from_slice(self.suffix(trial));
    }

    /// Reads a row, and gives the trial and the suffix that the line has.
    pub fn parse<'a>(&self, line: &'a [u8]) -> Option<(Trial, &'a [u8])> {
        let rest = line.strip_prefix(self.prefix.as_bytes())?;
        let mut cells = str::from_utf8(rest.strip_suffix(b"\n")?).ok()?.splitn(6, ',');
        let index = cells.next()?.parse().ok()?;
        let word = cells.next()?;
        let outcome = *Outcome::ALL.iter().find(|outcome| outcome.word() == word)?;
        let syndrome_dim = cells.next()?.parse().ok()?;
        let recovered_dim = cells.next()?.parse().ok()?;
        let steps = cells.next()?.parse().ok()?;
        let suffix_length = cells.next().map_or("\n".len(), |cells| cells.len() + ",\n".len());
        Some((
            Trial { index, outcome, syndrome_dim, recovered_dim, steps, decode_nanoseconds: 0, question: None },
            &line[line.len() - suffix_length..],
        ))
    }
}
