//! Rates against one parameter, as SVG or pgfplots that also reads in grey.

mod axis;
mod canvas;
mod figure;
mod pgfplots;
mod svg;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt;

use crate::error::{BadInput, refuse};
use crate::estimator::rollo_formula;
use crate::experiment::{KeySet, Point, PointKey};
use crate::number::counted;
use crate::report::{Parameter, Parameters, Report, Summary, describe_caveat, moving_in_all, printable};
use crate::stats::LogNumber;
use crate::value::Value;
use figure::{Figure, Heading, Mark, Reading, Scale, Series};

/// More lines than this would not fit the legend, nor be told apart.
const MAX_LINES: usize = 40;
/// The keys that are likeliest to be meant for the x axis, in order. They break a tie between keys that take equally
/// many values.
const LIKELY_AXES: [PointKey; 6] = [PointKey::M, PointKey::N, PointKey::C, PointKey::R, PointKey::D, PointKey::T];

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum YAxis {
    /// The failure rate, on a logarithmic axis.
    #[default]
    Failure,
    /// The success rate, in percent.
    Success,
}

/// What goes along the x axis.
#[derive(Clone, Copy)]
pub enum XAxis {
    Key(PointKey),
    /// The length n − k of the syndrome, which is no key.
    Checks,
}

impl XAxis {
    pub fn all() -> impl Iterator<Item = Self> {
        numeric_keys().map(Self::Key).chain([Self::Checks])
    }

    pub fn name(self) -> &'static str {
        if let Self::Key(key) = self { key.name() } else { "n-k" }
    }

    fn value(self, point: &Point) -> Value {
        if let Self::Key(key) = self { key.value(point) } else { point.code.checks().into() }
    }

    /// The keys that change along this axis, and so tell no lines apart.
    fn keys_along(self, report: &Report) -> KeySet {
        let length = |summary: &Summary| summary.point().code.n;
        let leader = match self {
            Self::Key(key) => key,
            Self::Checks if report.summaries.iter().all(|summary| length(summary) == length(&report.summaries[0])) => {
                PointKey::K
            }
            Self::Checks => PointKey::N,
        };
        moving_in_all(&report.jobs(), KeySet::of(leader))
    }
}

impl fmt::Display for XAxis {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}

#[derive(Clone, Copy, Default)]
pub struct Choices<'a> {
    /// By default, the key that takes the most values.
    pub x: Option<XAxis>,
    pub y: YAxis,
    pub with_rollo_formula: bool,
    /// A failure rate at which to draw a level line.
    pub target: Option<LogNumber>,
    /// The user's title. `None` stands for the run's name.
    pub title: Option<&'a str>,
    /// Whether the title, the subtitle and the notes are left out.
    pub is_bare: bool,
}

pub struct Plot {
    pub figure: Figure,
    /// What the figure does not show, in words that follow its name.
    pub omissions: Vec<String>,
}

fn numeric_keys() -> impl Iterator<Item = PointKey> {
    PointKey::ALL.iter().copied().filter(|key| key.is_numeric())
}

/// The plot that a run keeps, if it sweeps a numeric key.
pub fn of_sweep(report: &Report) -> Option<Plot> {
    let swept = swept_key(&Parameters::of(&report.jobs()))?;
    plot(report, Choices { x: Some(XAxis::Key(swept)), ..Choices::default() }).ok()
}

/// The numeric key that takes the most values, if any takes several.
fn swept_key(parameters: &Parameters) -> Option<PointKey> {
    let count = |key: PointKey| {
        let own = parameters.varying.iter().filter(|varying| varying.parameter == Parameter::Key(key));
        own.flat_map(|varying| &varying.values)
            .filter(|value| matches!(value, Value::Number(_)))
            .collect::<HashSet<_>>()
            .len()
    };
    let likelihood = |key: PointKey| LIKELY_AXES.iter().rev().position(|&likely| likely == key);
    numeric_keys().filter(|&key| count(key) > 1).max_by_key(|&key| (count(key), likelihood(key)))
}

pub fn plot(report: &Report, choices: Choices) -> Result<Plot, BadInput> {
    let parameters = Parameters::of(&report.jobs());
    let x_axis = choices.x.unwrap_or(XAxis::Key(swept_key(&parameters).unwrap_or(PointKey::M)));
    let scale = match choices.y {
        YAxis::Success => Scale::Percent,
        YAxis::Failure if report.summaries.iter().any(Summary::is_weighted) => Scale::PowersOfTwo,
        YAxis::Failure => Scale::PowersOfTen,
    };
    let mut series: Vec<Series> = Vec::new();
    let mut indices = HashMap::new();
    let mut decoders_without_x = Vec::new();
    for (summary, name) in report.summaries.iter().zip(parameters.names(x_axis.keys_along(report))) {
        let Value::Number(x) = x_axis.value(summary.point()) else {
            decoders_without_x.push(summary.point().settings.decoder.name());
            continue;
        };
        let Some(mark) = mark(summary, x as f64, scale, choices.with_rollo_formula) else { continue };
        let line = *indices.entry(name).or_insert_with_key(|name| {
            series.push(Series { name: name.clone(), marks: Vec::new() });
            series.len() - 1
        });
        series[line].marks.push(mark);
    }
    if series.is_empty() {
        refuse!("no point has both trials and a number for `{x_axis}`; pick another key with --x, or finish the run");
    }
    let mut omissions = Vec::new();
    if !decoders_without_x.is_empty() {
        let points = counted(decoders_without_x.len() as u64, "point");
        let decoders = Vec::from_iter(BTreeSet::from_iter(decoders_without_x)).join(", ");
        omissions.push(format!("leaves out {points} with no number for {x_axis} ({decoders})"));
    }
    if series.len() > MAX_LINES {
        omissions.push(format!("shows only the first {MAX_LINES} of {}", counted(series.len() as u64, "line")));
        series.truncate(MAX_LINES);
    }
    for series in &mut series {
        series.marks.sort_by(|a, b| a.x.total_cmp(&b.x));
    }
    let figure = Figure {
        heading: (!choices.is_bare).then(|| heading(report, choices, parameters.caption(), &omissions)),
        x_label: x_axis.to_string(),
        scale,
        series,
        target: choices.target.map(|rate| height(rate, scale)),
    };
    Ok(Plot { figure, omissions })
}

fn heading(report: &Report, choices: Choices, subtitle: String, omissions: &[String]) -> Heading {
    // A run from flags alone has no name worth showing.
    let name = match choices.y {
        _ if report.name != "run" => &report.name,
        YAxis::Failure => "Decoding failure rate",
        YAxis::Success => "Success rate",
    };
    let partial = if report.is_partial() { " (partial results)" } else { "" };
    let caveats = report.summaries.iter().flat_map(|summary| &summary.design.caveats);
    let caveats: BTreeSet<_> = caveats.filter_map(|&caveat| describe_caveat(caveat)).collect();
    let omissions = omissions.iter().map(|omission| format!("This plot {omission}."));
    Heading {
        title: format!("{}{partial}", printable(choices.title.unwrap_or(name))),
        subtitle,
        footnotes: omissions.chain(caveats.iter().map(|caveat| format!("Note: {caveat}."))).collect(),
    }
}

fn height(failure_rate: LogNumber, scale: Scale) -> f64 {
    match scale {
        Scale::PowersOfTen => failure_rate.log10(),
        Scale::PowersOfTwo => failure_rate.log2(),
        Scale::Percent => 100.0 * failure_rate.complement(),
    }
}

/// `None` for a point without trials, and for a rate that is proven to be zero, which has no place on a logarithmic axis.
fn mark(summary: &Summary, x: f64, scale: Scale, with_rollo_formula: bool) -> Option<Mark> {
    let finite = |rate: LogNumber| Some(height(rate, scale)).filter(|y| y.is_finite());
    let bound = finite(summary.failure_interval[1])?;
    let reading = match finite(summary.estimate.failure_rate()?) {
        _ if summary.is_only_a_range() => Reading::Bound { bound },
        Some(y) => Reading::Rate { y, interval: summary.failure_interval.map(|end| height(end, scale)) },
        None => Reading::NoFailures { bound },
    };
    Some(Mark {
        x,
        reading,
        predicted: summary.predicted_failure.and_then(finite),
        rollo_formula: with_rollo_formula.then(|| rollo_formula(&summary.point().code)).and_then(finite),
        claimed: summary.job().claimed.as_ref().and_then(|claim| finite(claim.failure)),
    })
}
