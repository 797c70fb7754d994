//! Rates against one parameter, as SVG or pgfplots that also reads in grey.

mod axis;
mod canvas;
mod figure;
mod pgfplots;
mod svg;

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::error::{BadInput, refuse};
use crate::estimator::rollo_formula;
use crate::experiment::{KeySet, Point, PointKey};
use crate::number::counted;
use crate::report::{Parameter, Parameters, Report, Summary, describe_caveat, moving_in_all, printable};
use crate::stats::LogNumber;
use crate::value::Value;
use figure::{Figure, Mark, Scale, Series};

/// More would not fit the legend, nor be told apart.
const MAX_LINES: usize = 40;
/// Of keys that take equally many values, these are likelier to be meant for the x axis, in this order.
const LIKELY_AXES: [&str; 6] = ["m", "n", "c", "r", "d", "t"];

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum YAxis {
    /// On a logarithmic axis.
    #[default]
    Failure,
    Success,
}

/// The length of the syndrome, which is no key.
const CHECKS: &str = "n-k";

#[derive(Clone, Copy, Default)]
pub struct Choices<'a> {
    /// One of `x_axes`. By default, the key that takes the most values.
    pub x: Option<&'a str>,
    pub y: YAxis,
    pub with_rollo_formula: bool,
    /// By default, the run's name.
    pub title: Option<&'a str>,
}

pub struct Plot {
    pub figure: Figure,
    /// What it does not show, in words that follow its name.
    pub omissions: Vec<String>,
}

fn numeric_keys() -> impl Iterator<Item = &'static PointKey> {
    PointKey::ALL.iter().filter(|key| key.is_numeric())
}

pub fn x_axes() -> impl Iterator<Item = &'static str> {
    numeric_keys().map(|key| key.name()).chain([CHECKS])
}

/// The plot that a run keeps, if it sweeps a numeric key.
pub fn of_sweep(report: &Report) -> Option<Plot> {
    plot(report, Choices { x: Some(swept_key(&Parameters::of(&report.jobs()))?.name()), ..Choices::default() }).ok()
}

/// The keys that change along the x axis, and so tell no lines apart.
fn keys_along(x: &str, report: &Report) -> KeySet {
    let has_one_length =
        report.summaries.iter().all(|summary| summary.point().code.n == report.summaries[0].point().code.n);
    let leader = PointKey::named(x).unwrap_or(if has_one_length { PointKey::K } else { PointKey::N });
    moving_in_all(&report.jobs(), KeySet::of(leader))
}

fn swept_key(parameters: &Parameters) -> Option<&'static PointKey> {
    let count = |key: &PointKey| {
        let values = parameters
            .varying
            .iter()
            .filter(|varying| varying.parameter == Parameter::Key(*key))
            .flat_map(|varying| &varying.values);
        values.filter(|value| matches!(value, Value::Number(_))).collect::<HashSet<_>>().len()
    };
    let likelihood = |key: &PointKey| LIKELY_AXES.iter().rev().position(|name| *name == key.name());
    numeric_keys().filter(|key| count(key) > 1).max_by_key(|key| (count(key), likelihood(key)))
}

pub fn plot(report: &Report, choices: Choices) -> Result<Plot, BadInput> {
    let parameters = Parameters::of(&report.jobs());
    let x_name = choices.x.or(swept_key(&parameters).map(|key| key.name())).unwrap_or("m");
    let x_of = |point: &Point| PointKey::named(x_name).map_or(point.code.checks().into(), |key| key.value(point));
    let scale = match choices.y {
        YAxis::Success => Scale::Percent,
        YAxis::Failure if report.summaries.iter().any(Summary::is_weighted) => Scale::PowersOfTwo,
        YAxis::Failure => Scale::PowersOfTen,
    };
    let (mut series, mut indices, mut without_x) = (Vec::<Series>::new(), HashMap::new(), Vec::new());
    for (summary, name) in
        report.summaries.iter().zip(parameters.names(keys_along(x_name, report)).iter().map(|name| name.plain()))
    {
        let Value::Number(x) = x_of(summary.point()) else {
            without_x.push(summary.point().settings.decoder.name());
            continue;
        };
        let Some(mark) = mark(summary, x as f64, scale, choices.with_rollo_formula) else { continue };
        let line = *indices.entry(name).or_insert_with_key(|label| {
            series.push(Series { label: label.clone(), marks: Vec::new() });
            series.len() - 1
        });
        series[line].marks.push(mark);
    }
    if series.is_empty() {
        refuse!("no point has both trials and a number for `{}`; pick another key with --x, or finish the run", x_name);
    }
    let mut omissions = Vec::new();
    if !without_x.is_empty() {
        let decoders = Vec::from_iter(BTreeSet::from_iter(without_x.iter().copied())).join(", ");
        omissions.push(format!(
            "leaves out {} with no number for {} ({decoders})",
            counted(without_x.len() as u64, "point"),
            x_name
        ));
    }
    if series.len() > MAX_LINES {
        omissions.push(format!("shows only the first {MAX_LINES} of {}", counted(series.len() as u64, "line")));
        series.truncate(MAX_LINES);
    }
    series.iter_mut().for_each(|series| series.marks.sort_by(|a, b| a.x.total_cmp(&b.x)));

    let caveats: BTreeSet<_> =
        report.summaries.iter().flat_map(|summary| &summary.design.caveats).map(describe_caveat).collect();
    let footnotes = omissions
        .iter()
        .map(|omission| format!("This plot {omission}."))
        .chain(caveats.iter().map(|caveat| format!("Note: {caveat}.")));
    let partial = if report.is_partial() { " (partial results)" } else { "" };
    let figure = Figure {
        title: format!("{}{partial}", printable(choices.title.unwrap_or(&report.name))),
        subtitle: parameters.caption(),
        x_label: x_name.into(),
        scale,
        series,
        footnotes: footnotes.collect(),
    };
    Ok(Plot { figure, omissions })
}

fn mark(summary: &Summary, x: f64, scale: Scale, with_rollo_formula: bool) -> Option<Mark> {
    let height = |rate: LogNumber| match scale {
        Scale::PowersOfTen => rate.log10(),
        Scale::PowersOfTwo => rate.log2(),
        Scale::Percent => 100.0 * rate.complement(),
    };
    let finite = |rate: Option<LogNumber>| rate.map(height).filter(|y| y.is_finite());
    // A rate that is proven to be zero has no place on a logarithmic axis.
    finite(Some(summary.failure_interval[1]))?;
    Some(Mark {
        x,
        y: finite(Some(summary.estimate.failure_rate()?)).filter(|_| !summary.is_only_a_range()),
        claimed: finite(summary.job().claimed.as_ref().map(|claim| claim.failure)),
        is_weighted: summary.is_weighted(),
        interval: summary.failure_interval.map(height),
        predicted: finite(summary.predicted_failure),
        rollo_formula: finite(with_rollo_formula.then(|| rollo_formula(&summary.point().code))),
    })
}
