//! The terms of a weighted estimate: its strata as rows of `strata.csv`, and all its terms as a table.

use super::Summary;
use super::figures::{percent, power_at_least, power_at_most, power_of_two};
use super::format::{Cell, Column, Row, Table};
use super::summary::{OptionalColumns, count_cells, outcome_cells};
use crate::code::{Defect, Witness};
use crate::estimator::{Basis, Design, Origin, Stratum, Tally, Term, TermKind, predicted_failure_at};
use crate::experiment::Estimator;
use crate::number::grouped;
use crate::stats::{Estimate, INTERVAL_ALPHA, LogNumber};

/// What one stratum adds to the failure rate of its point.
pub(super) struct StratumSummary {
    pub stratum: Stratum,
    pub tally: Tally,
    /// The weight times the failure rate within the stratum.
    pub contribution: LogNumber,
    pub bounds: [LogNumber; 2],
    /// What the upper of the `bounds` rests on.
    pub basis: Basis,
    /// The contribution's share of the point's estimated failure rate.
    pub share: Option<LogNumber>,
}

/// A stratum's instances in words, apart from their codimension.
pub fn describe_stratum(stratum: &Stratum) -> String {
    match (stratum.origin, stratum.excluded_order) {
        (Origin::Planted(Defect::Stray(Witness { order, multiplicity: 1, .. })), _) => {
            format!("stray of order {order}")
        }
        (Origin::Planted(Defect::Stray(Witness { order, multiplicity, .. })), _) => {
            format!("stray of order {order}, multiplicity {multiplicity}")
        }
        (Origin::Planted(Defect::Relation), _) => "degenerate product".into(),
        (Origin::Planted(Defect::BlockStray(index)), _) => format!("stray of block {}", index + 1),
        (_, Some(_)) if stratum.code.has_blocks() => "no stray".into(),
        (_, Some(order)) => format!("no stray of order {order}"),
        (_, None) => "any supports".into(),
    }
}

/// The same with their codimension.
pub(super) fn name_stratum(stratum: &Stratum) -> String {
    describe_stratum(stratum) + &stratum.codimension().map_or_else(String::new, |c| format!(" at codimension {c}"))
}

/// The instances of a term that is not run, in words.
pub(super) fn describe_term(kind: TermKind) -> &'static str {
    match kind {
        TermKind::HighCodimensions => "higher codimensions",
        TermKind::LightStrata => "strays too rare to run",
        TermKind::ShortSyndromes => "short syndromes, by a union bound",
        TermKind::VanishingCorners => "vanishing corners",
        TermKind::DegenerateProducts => "degenerate products",
        TermKind::UnplantedCores => "cores that were not planted",
        TermKind::CoresOfBlocks => "cores of a block's own",
        TermKind::SubfieldStrays => "strays that need a subfield",
        TermKind::ProgressionStrays => "strays that need a progression",
    }
}

impl Summary {
    /// The summary of each stratum. A plain point has none.
    pub(super) fn strata(&self) -> Vec<StratumSummary> {
        let Estimate::Weighted { strata: counts, .. } = &self.estimate else { return Vec::new() };
        let total = self.estimate.failure_rate().filter(|total| *total > LogNumber::ZERO);
        let summarize = |(index, bounds): (usize, _)| {
            let stratum = self.design.strata[index];
            let contribution = counts[index].contribution();
            let [_, highest_rate] = counts[index].rate_bounds(INTERVAL_ALPHA / counts.len() as f64);
            StratumSummary {
                stratum,
                tally: self.progress.tallies[index],
                contribution,
                bounds,
                basis: Design::basis(&stratum, highest_rate),
                share: total.map(|total| contribution / total),
            }
        };
        self.estimate.stratum_bounds(INTERVAL_ALPHA).into_iter().enumerate().map(summarize).collect()
    }

    pub(super) fn strata_rows(&self, optional: &OptionalColumns) -> Vec<Row> {
        let row = |StratumSummary { stratum, tally, contribution, bounds, basis, share }| {
            let mut cells =
                vec![("point", Cell::text(self.job().id())), ("codimension", Cell::optional(stratum.codimension()))];
            if optional.has_planted {
                cells.extend(planting_cells(&stratum));
            }
            cells.push(("weight", Cell::number(stratum.weight.value)));
            cells.extend(count_cells(&tally));
            cells.extend([
                ("contribution", Cell::number(contribution)),
                ("contribution_low", Cell::number(bounds[0])),
                ("contribution_high", Cell::number(bounds[1])),
                ("share", Cell::optional(share)),
            ]);
            cells.extend(outcome_cells(&tally, optional));
            let whole_codimension = stratum.code.c.filter(|_| self.point().estimator == Estimator::Stratified);
            let predicted = whole_codimension.and_then(|c| predicted_failure_at(self.point(), c, &tally));
            cells.extend([
                ("predicted_failure", Cell::optional(predicted)),
                ("status", self.status()),
                ("stratum", Cell::text(stratum.name())),
                ("stream_version", Cell::number(self.job().streams.number())),
                ("basis", Cell::text(basis)),
            ]);
            cells
        };
        self.strata().into_iter().map(row).collect()
    }

    /// A row for each stratum, and then one for each term that is not run.
    pub(super) fn terms_table(&self) -> Table {
        let strata = self.strata();
        let column =
            |header: &str, of_stratum: &dyn Fn(&StratumSummary) -> String, of_term: &dyn Fn(&Term) -> String| {
                Column::numbers(header, strata.iter().map(of_stratum).chain(self.design.terms.iter().map(of_term)))
            };
        let blank = |_: &Term| String::new();
        let certain_part = |term: &Term| match term.kind {
            TermKind::HighCodimensions | TermKind::ShortSyndromes => power_at_least(self.design.certain_failures),
            _ => "0".into(),
        };
        let names = vec![
            column("instances", &|row| describe_stratum(&row.stratum), &|term| describe_term(term.kind).into())
                .aligned_left(),
            column("c", &|row| row.stratum.codimension().map_or("any".into(), |c| c.to_string()), &blank),
        ];
        let mut values = vec![
            column("weight", &|row| power_of_two(row.stratum.weight.value), &blank),
            column("trials", &|row| grouped(row.tally.trials), &|_| "not run".into()),
            column("failures", &|row| grouped(row.tally.failures()), &blank),
        ];
        if self.is_resolved {
            let share = |row: &StratumSummary| row.share.map_or_else(String::new, |share| percent(share.value(), 1));
            values.push(column("adds", &|row| power_of_two(row.contribution), &certain_part));
            values.push(column("share", &share, &blank).dispensable());
        } else {
            values.push(column("at least", &|row| power_at_least(row.bounds[0]), &certain_part));
        }
        let if_in_bound =
            |row: &StratumSummary, text: String| if row.stratum.is_in_upper_bound { text } else { String::new() };
        values.push(column("at most", &|row| if_in_bound(row, power_at_most(row.bounds[1])), &|term| {
            power_at_most(term.weight)
        }));
        values.push(
            column("basis", &|row| if_in_bound(row, row.basis.to_string()), &|term| term.basis.to_string())
                .aligned_left(),
        );
        Table::new(names, values)
    }
}

fn planting_cells(stratum: &Stratum) -> Row {
    let (kind, witness) = match stratum.origin {
        Origin::Planted(Defect::Stray(witness)) => ("stray", Some(witness)),
        Origin::Planted(Defect::BlockStray(_)) => ("stray", None),
        Origin::Planted(Defect::Relation) => ("relation", None),
        Origin::Sampled | Origin::Uniform => ("rest", None),
    };
    vec![
        ("kind", Cell::text(kind)),
        ("order", Cell::optional(witness.map(|witness| witness.order))),
        ("multiplicity", Cell::optional(witness.map(|witness| witness.multiplicity))),
        ("proven_bound", Cell::optional(Some(stratum.proof.ceiling).filter(|&ceiling| ceiling < LogNumber::ONE))),
    ]
}
