//! The strata of a weighted estimate, as rows and as a table.

use super::Summary;
use super::figures::{percent, power_of_two};
use super::format::{Cell, Column, Row, Table};
use super::summary::{Extras, count_cells, outcome_cells};
use crate::code::{Defect, Witness};
use crate::estimator::{Origin, Stratum, Tally};
use crate::experiment::Estimator;
use crate::number::grouped;
use crate::stats::{Estimate, INTERVAL_ALPHA, LogNumber, Unrun};

pub(super) struct StratumSummary {
    pub stratum: Stratum,
    pub tally: Tally,
    /// The weight times the failure rate within the stratum.
    pub contribution: LogNumber,
    pub bounds: [LogNumber; 2],
    /// Of the point's estimated failure rate.
    pub share: Option<LogNumber>,
}

/// Its instances, in words, apart from their codimension.
pub fn describe_stratum(stratum: &Stratum) -> String {
    match (stratum.origin, stratum.ceded_order) {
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

impl Summary {
    /// A plain point has none.
    pub(super) fn strata(&self) -> Vec<StratumSummary> {
        let Estimate::Weighted { strata: counts, .. } = &self.estimate else { return Vec::new() };
        let total = self.estimate.failure_rate().filter(|total| *total > LogNumber::ZERO);
        let summarize = |(index, bounds): (usize, _)| {
            let (stratum, tally, contribution) =
                (self.design.strata[index], self.progress.tallies[index], counts[index].contribution());
            StratumSummary { stratum, tally, contribution, bounds, share: total.map(|total| contribution / total) }
        };
        self.estimate.stratum_bounds(INTERVAL_ALPHA).into_iter().enumerate().map(summarize).collect()
    }

    pub(super) fn strata_rows(&self, extras: &Extras) -> Vec<Row> {
        let row = |StratumSummary { stratum, tally, contribution, bounds, share }| {
            let mut cells =
                vec![("point", Cell::text(self.job().id())), ("codimension", Cell::optional(stratum.codimension()))];
            if extras.planted {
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
            cells.extend(outcome_cells(&tally, extras));
            let whole_codimension = stratum.code.c.filter(|_| self.point().estimator == Estimator::Stratified);
            let predicted = whole_codimension.and_then(|c| self.point().predicted_failure_at(c, &tally));
            cells.extend([("predicted_failure", Cell::optional(predicted)), ("status", self.status())]);
            cells.extend([
                ("stratum", Cell::text(stratum.name())),
                ("stream_version", Cell::number(self.job().streams.number())),
            ]);
            cells
        };
        self.strata().into_iter().map(row).collect()
    }

    pub(super) fn strata_table(&self) -> Table {
        let (strata, unrun) = (self.strata(), self.design.unrun.unwrap_or(Unrun::NOTHING));
        let column = |header: &str, cell: &dyn Fn(&StratumSummary) -> String, for_unrun: &str| {
            Column::numbers(
                header,
                strata.iter().map(cell).chain((unrun.most > LogNumber::ZERO).then(|| for_unrun.into())),
            )
        };
        let [least, most] = [unrun.least, unrun.most].map(power_of_two);
        let with_proof = |row: &StratumSummary| {
            let is_proven = row.stratum.proof.ceiling < LogNumber::ONE
                && row.bounds[1] == row.stratum.weight.bounds[1] * row.stratum.proof.ceiling;
            power_of_two(row.bounds[1]) + if is_proven { " by proof" } else { "" }
        };
        let names = vec![
            column("instances", &|row| describe_stratum(&row.stratum), "those not run").aligned_left(),
            column("c", &|row| row.stratum.codimension().map_or("any".into(), |c| c.to_string()), ""),
        ];
        let mut values = vec![
            column("weight", &|row| power_of_two(row.stratum.weight.value), &most),
            column("trials", &|row| grouped(row.tally.trials), "0"),
            column("failures", &|row| grouped(row.tally.failures()), ""),
        ];
        if self.is_resolved {
            values.push(column("adds", &|row| power_of_two(row.contribution), &least));
            values.push(
                column("share", &|row| row.share.map_or_else(String::new, |share| percent(share.value(), 1)), "")
                    .dispensable(),
            );
        } else {
            values.push(column("at least", &|row| power_of_two(row.bounds[0]), &least));
        }
        values.push(column("at most", &with_proof, &most));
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

pub(super) fn name_stratum(stratum: &Stratum) -> String {
    describe_stratum(stratum) + &stratum.codimension().map_or_else(String::new, |c| format!(" at codimension {c}"))
}
