//! A report as people read it: what goes into which column, and how numbers are written.

use super::format::{Block, Column, Page, Table};
use super::summary::StratumSummary;
use super::{Format, Parameters, Report, Summary};
use crate::number::{counted, grouped};
use crate::simulation::Shard;
use crate::stats::{Chance, Estimate, Expectation, Verdict};

/// Where a failure rate is known to be below this, percentages say too little, and failure rates are shown.
const RARE: f64 = 1e-4;

impl Report {
    pub fn render(&self, format: Format) -> String {
        format.render(self.records(), || self.page())
    }

    fn page(&self) -> Page {
        let (mut parameters, summaries) = (Parameters::of(&self.points()), &self.summaries);
        let mut columns = vec![self.column("point", |summary| summary.standing.job.id.clone()).aligned_left()];
        columns.extend(parameters.varying.iter().map(|(key, values)| Column::of_values(key, values)));
        if summaries.iter().all(|summary| summary.total.trials == summaries[0].total.trials) {
            parameters.shared.push(format!("trials = {}", grouped(summaries[0].total.trials)));
        } else {
            columns.push(self.column("trials", |summary| grouped(summary.total.trials)));
        }
        // The successes of all strata together would suggest a wrong rate.
        let successes = |summary: &Summary| {
            if summary.is_stratified() { String::new() } else { grouped(summary.total.count().successes()) }
        };
        columns.push(self.column("successes", successes));
        columns.extend(self.rate_columns());
        columns.extend(self.comparison_columns());

        let mut blocks = vec![Block::Facts(parameters.shared.clone()), Block::Table(Table::new(columns))];
        if summaries.iter().any(|summary| summary.verdict.is_some()) {
            let alpha = (100.0 * self.alpha) as f32;
            blocks.push(Block::Text(format!(
                "Verdicts are exact tests, with a false-alarm rate of {alpha}% for the whole run."
            )));
        }
        for (index, summary) in summaries.iter().enumerate().filter(|(_, summary)| summary.is_stratified()) {
            blocks.extend(strata_blocks(summary, &parameters.label(index, "")));
        }
        Page { name: self.name.clone(), remark: self.remark(), blocks }
    }

    fn column(&self, header: &str, cell: impl Fn(&Summary) -> String) -> Column {
        Column::numbers(header, self.summaries.iter().map(cell))
    }

    fn rate_columns(&self) -> Vec<Column> {
        let measured = |header, cell: &dyn Fn(&Summary) -> String| {
            self.column(
                header,
                |summary| if summary.estimate.failure_rate().is_some() { cell(summary) } else { String::new() },
            )
        };
        let failure = measured("failure", &|summary| failure_or_bound(summary, failure_rate));
        let power = measured("as power", &|summary| failure_or_bound(summary, power_of_two));
        if self.summaries.iter().any(|summary| summary.is_stratified() || summary.failure_interval[1].value() < RARE) {
            return vec![failure, power, measured("95% interval", &|summary| failure_range(summary.failure_interval))];
        }
        let decimals = if self.summaries.iter().any(|summary| summary.total.trials >= 10_000) { 3 } else { 2 };
        vec![
            measured("rate", &|summary| percent(summary.estimate.success_rate().unwrap_or_default(), decimals)),
            measured("95% interval", &|summary| success_range(summary.success_interval, decimals)),
            failure.dispensable(),
            power.dispensable(),
        ]
    }

    fn comparison_columns(&self) -> [Column; 3] {
        let has_verdicts = self.summaries.iter().any(|summary| summary.verdict.is_some());
        let conclusion = |summary: &Summary| match summary.verdict {
            Some(Verdict::Differs) if summary.is_partial => "partial, differs".into(),
            _ if summary.is_partial => "partial".into(),
            verdict => verdict.map_or_else(String::new, |verdict| verdict.to_string()),
        };
        [
            self.column("predicted", |summary| summary.predicted_failure.map_or_else(String::new, failure_rate)),
            self.column("expected", |summary| match &summary.standing.job.expect {
                Some(Expectation::ByStratum(_)) => "by stratum".into(),
                expect => expect.as_ref().map_or_else(String::new, ToString::to_string),
            }),
            self.column(if has_verdicts { "verdict" } else { "status" }, conclusion).aligned_left(),
        ]
    }

    /// What follows the name in a title.
    pub(super) fn remark(&self) -> String {
        let shard = if self.shard == Shard::WHOLE { String::new() } else { format!(", shard {}", self.shard) };
        let partial = if self.is_partial() { ", partial results" } else { "" };
        format!("{}{shard}{partial}", counted(self.summaries.len() as u64, "point"))
    }
}

fn strata_blocks(summary: &Summary, label: &str) -> Vec<Block> {
    let Estimate::Stratified { unrun, .. } = summary.estimate else { return Vec::new() };
    let strata = summary.strata();
    let column = |header: &str, cell: &dyn Fn(&StratumSummary) -> String, for_unrun: String| {
        Column::numbers(header, strata.iter().map(cell).chain((unrun > Chance::ZERO).then_some(for_unrun)))
    };
    let table = Table::new(vec![
        column("codimension", &|stratum| stratum.codimension.to_string(), "higher".into()),
        column("weight", &|stratum| failure_rate(stratum.weight), failure_rate(unrun)),
        column("trials", &|stratum| grouped(stratum.tally.trials), "0".into()),
        column("failures", &|stratum| grouped(stratum.tally.failures()), String::new()),
        column("adds", &|stratum| failure_rate(stratum.contribution), String::new()),
        column("as power", &|stratum| power_of_two(stratum.contribution), String::new()),
        column(
            "share",
            &|stratum| stratum.share.map_or_else(String::new, |share| percent(share.value(), 1)),
            String::new(),
        ),
        column("adds at most", &|stratum| failure_rate(stratum.bounds[1]), failure_rate(unrun)),
    ]);
    let degenerate = match summary.point().degenerate_product_chance() {
        Chance::ZERO => "which always holds here".into(),
        chance => format!("which fails with a chance of about {}", both_ways(chance)),
    };
    let label = if label.is_empty() { String::new() } else { format!(" ({label})") };
    let heading = format!("Strata of {}{label}, given dim A·E = rd, {degenerate}:", summary.standing.job.id);
    [Block::Text(heading), Block::Table(table)]
        .into_iter()
        .chain(weak_bound_note(summary, &strata).map(Block::Text))
        .collect()
}

/// Says so when a quarter or more of the upper bound is that of codimension 0, where too few failures were seen to pin it.
fn weak_bound_note(summary: &Summary, strata: &[StratumSummary]) -> Option<String> {
    let (first, others) = strata.split_first().filter(|(first, _)| first.codimension == 0 && first.tally.trials > 0)?;
    if first.bounds[1].value() - first.contribution.value() < summary.failure_interval[1].value() / 4.0 {
        return None;
    }
    let prediction = match first.predicted_failure {
        Some(rate) => format!("The prediction for that stratum is {}: a formula, not a measurement.", both_ways(rate)),
        None => "No formula predicts that stratum.".into(),
    };
    Some(format!(
        "The upper bound is weak: much of it comes from codimension 0, with {} in {}. {prediction} The strata above 0 add up to {}.",
        counted(first.tally.failures(), "failure"),
        counted(first.tally.trials, "trial"),
        both_ways(others.iter().map(|stratum| stratum.contribution).sum()),
    ))
}

/// Without a failure, the upper bound says more than the zero.
fn failure_or_bound(summary: &Summary, write: fn(Chance) -> String) -> String {
    match summary.estimate.failure_rate().filter(|rate| *rate > Chance::ZERO) {
        Some(rate) => write(rate),
        None => format!("<{}", write(summary.failure_interval[1])),
    }
}

/// Such as `0.250` or `2.3e-7`.
fn failure_rate(rate: Chance) -> String {
    match rate.value() {
        _ if rate == Chance::ONE => "1".into(),
        0.9995.. => ">0.999".into(),
        value @ 0.1.. => format!("{value:.3}"),
        _ => rate.scientific(2),
    }
}

fn power_of_two(rate: Chance) -> String {
    // Adding zero turns the −0 of a rate just below 1 into 0.
    if rate == Chance::ZERO { String::new() } else { format!("2^{:.1}", (10.0 * rate.log2()).round() / 10.0 + 0.0) }
}

fn both_ways(rate: Chance) -> String {
    if rate == Chance::ZERO { "0".into() } else { format!("{} = {}", failure_rate(rate), power_of_two(rate)) }
}

pub fn failure_range([low, high]: [Chance; 2]) -> String {
    let write = |bound: Chance| if bound.value() >= 0.1 { failure_rate(bound) } else { bound.scientific(3) };
    format!("{} – {}", write(low), write(high))
}

/// A rate just short of 0% or 100% is never rounded onto it.
pub fn percent(rate: f64, decimals: usize) -> String {
    let (shown, unit) = (100.0 * rate, 0.1f64.powi(decimals as i32));
    match shown {
        0.0 | 100.0 => format!("{shown:.decimals$}%"),
        _ if shown <= unit / 2.0 => format!("<{unit:.decimals$}%"),
        _ if shown >= 100.0 - unit / 2.0 => format!(">{:.decimals$}%", 100.0 - unit),
        _ => format!("{shown:.decimals$}%"),
    }
}

/// Rounded outwards, so that the printed interval holds the exact one.
fn success_range([low, high]: [f64; 2], decimals: usize) -> String {
    let scale = 10f64.powi(decimals as i32);
    format!(
        "{:.decimals$}–{:.decimals$}%",
        (100.0 * low * scale).floor() / scale,
        (100.0 * high * scale).ceil() / scale
    )
}
