//! The findings of `threshold` as programs read them.

use super::line::{Line, values_of};
use crate::experiment::Estimator;
use crate::keyword::intern;
use crate::report::PointColumns;
use crate::report::columns::size_cells;
use crate::report::figures::as_bound;
use crate::report::format::{Cell, NestedRow, Row, csv};
use crate::report::style::ATTACK_PREFIX;
use crate::search::{Attack, Evidence, Findings, Reason, Walk};

/// Which of the columns that not every search has are written.
struct Layout {
    points: PointColumns,
    has_labels: bool,
    /// Whether the columns of a search by size are there.
    has_sizes: bool,
    /// The names of the attacks, if any were to be priced.
    attacks: Option<Vec<&'static str>>,
}

impl Layout {
    fn usual(findings: &Findings) -> Self {
        let lines = Line::all(findings);
        let jobs = lines.iter().map(|line| line.job()).chain(findings.searches.iter().map(|search| &search.first));
        let has_levels = findings.searches.iter().any(|search| search.goal.level.is_some());
        Self {
            has_labels: jobs.clone().any(|job| job.label.is_some()),
            points: PointColumns::of(jobs.map(|job| &job.point)),
            has_sizes: findings.varied.walk == Walk::BySize,
            attacks: has_levels.then(|| attack_names(findings)),
        }
    }
}

/// The attacks on any answer, in the order in which they first occur.
pub(super) fn attack_names(findings: &Findings) -> Vec<&'static str> {
    let mut names = Vec::new();
    for attack in findings.searches.iter().flat_map(|search| search.answers()).flat_map(|answer| &answer.attacks) {
        if !names.contains(&attack.name) {
            names.push(attack.name);
        }
    }
    names
}

/// The cost of one attack on an answer, rounded down to a tenth of a bit.
pub(super) fn attack_cell(answer: Option<&Evidence>, name: &str) -> Cell {
    bits_cell(answer.and_then(|answer| answer.attacks.iter().copied().find(|attack| attack.name == name)))
}

fn bits_cell(attack: Option<Attack>) -> Cell {
    // The small term keeps a cost that was given in tenths from losing one to binary fractions.
    Cell::optional(attack.map(|attack| format!("{:.1}", (10.0 * attack.bits + 1e-6).floor() / 10.0)))
}

/// The text of `thresholds.csv`.
pub fn thresholds_csv(findings: &Findings) -> String {
    csv(usual(findings).into_iter().map(|row| row.cells))
}

/// The rows of CSV, each with the evidence of its search nested in it.
pub(super) fn usual(findings: &Findings) -> Vec<NestedRow> {
    let layout = Layout::usual(findings);
    let evidence_cells = |evidence: &Evidence| {
        let values = findings.varied.keys.iter().map(|key| (key.name(), key.value(&evidence.job().point).into()));
        values.chain([("decision", Cell::text(evidence.decision))]).chain(count_cells(Some(evidence))).collect()
    };
    let row = |line: Line| NestedRow {
        cells: cells(findings, line, &layout),
        nested: Some(("evidence", line.search.evidence.iter().map(evidence_cells).collect())),
    };
    Line::all(findings).into_iter().map(row).collect()
}

pub(super) fn with_every_column(findings: &Findings) -> Vec<Row> {
    let layout = Layout { points: PointColumns::all(), has_labels: true, has_sizes: true, ..Layout::usual(findings) };
    let row = |line: Line| {
        let [.., key_bytes, ciphertext_bytes] = size_cells(line.answer.map(|answer| &answer.job().point.code));
        let failure = line.answer.map_or(Cell::Empty, |answer| Cell::Figure(as_bound(answer.failure_interval[1])));
        [cells(findings, line, &layout), vec![key_bytes, ciphertext_bytes, ("failure", failure)]].concat()
    };
    Line::all(findings).into_iter().map(row).collect()
}

fn cells(findings: &Findings, line: Line, layout: &Layout) -> Row {
    let Line { search, answer, .. } = line;
    let job = line.job();
    let mut cells: Row = layout.has_labels.then(|| ("label", Cell::users_text(&job.label))).into_iter().collect();
    // A key that varies has a column even at its default.
    let without_column = findings.varied.keys.iter().filter(|&key| !layout.points.has(key));
    for (key, name, value) in
        layout.points.values(&job.point).chain(without_column.map(|key| (key, key.name(), key.value(&job.point))))
    {
        cells.push((name, if answer.is_none() && search.moving.contains(key) { Cell::Empty } else { value.into() }));
    }
    let status = match answer {
        _ if !search.is_over => "partial",
        _ if line.open_count() > 0 => "undecided",
        Some(_) => "found",
        None => "none",
    };
    let target = &search.goal.target;
    let undecided: Vec<_> = line.undecided().map(|evidence| values_of(findings, evidence, ":")).collect();
    cells.extend([
        ("seed", Cell::number(job.seed)),
        if target.is_of_failure {
            ("target_failure", Cell::number(target.failure))
        } else {
            ("target", Cell::number(target))
        },
        ("status", Cell::text(status)),
        ("undecided", if undecided.is_empty() { Cell::Empty } else { Cell::text(undecided.join(" ")) }),
    ]);
    cells.extend(count_cells(answer));
    let [key_bits, ciphertext_bits, ..] = size_cells(answer.map(|answer| &answer.job().point.code));
    cells.push(key_bits);
    if layout.has_sizes {
        cells.extend([ciphertext_bits, ("open", Cell::Count(line.open_count()))]);
    }
    if let Some(attacks) = &layout.attacks {
        cells.extend([
            ("declined", Cell::Count(search.excluded(|reason| reason == Reason::Declined))),
            ("security_level", Cell::optional(search.goal.level)),
            ("security_bits", bits_cell(answer.and_then(|answer| Attack::cheapest(&answer.attacks)))),
        ]);
        cells.extend(attacks.iter().map(|name| (intern(&format!("{ATTACK_PREFIX}{name}")), attack_cell(answer, name))));
    }
    cells
}

/// The cells of the trials and the failures. Failures are never pooled over strata.
fn count_cells(evidence: Option<&Evidence>) -> [(&'static str, Cell); 4] {
    let total = evidence.map(|evidence| evidence.progress.total());
    let is_plain = evidence.is_some_and(|evidence| evidence.job().point.estimator == Estimator::Plain);
    [
        ("trials", total.map_or(Cell::Empty, |total| Cell::Count(total.trials))),
        ("failures", total.filter(|_| is_plain).map_or(Cell::Empty, |total| Cell::Count(total.failures()))),
        ("failure_low", Cell::optional(evidence.map(|evidence| evidence.failure_interval[0]))),
        ("failure_high", Cell::optional(evidence.map(|evidence| evidence.failure_interval[1]))),
    ]
}
