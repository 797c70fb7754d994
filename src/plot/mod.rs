//! Rates against one parameter, as SVG that also reads in grey.

mod axis;
mod canvas;
mod figure;

use std::collections::{BTreeSet, HashMap, HashSet};

use crate::code::Structure;
use crate::error::{BadInput, refuse};
use crate::experiment::{POINT_KEYS, PointKey};
use crate::number::counted;
use crate::report::{Parameters, Report, Summary, describe_caveat, printable};
use crate::stats::Chance;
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

#[derive(Clone, Copy, Default)]
pub struct Choices {
    /// By default, the key that takes the most values.
    pub x: Option<&'static PointKey>,
    pub y: YAxis,
    pub with_rollo_formula: bool,
}

pub struct Plot {
    pub svg: String,
    /// What it does not show, in words that follow its name.
    pub omissions: Vec<String>,
}

pub fn numeric_keys() -> impl Iterator<Item = &'static PointKey> {
    POINT_KEYS.iter().filter(|key| key.is_numeric)
}

/// The plot that a run keeps, if it sweeps a numeric key.
pub fn of_sweep(report: &Report) -> Option<Plot> {
    plot(report, Choices { x: Some(swept_key(&Parameters::of(&report.jobs(), &[]))?), ..Choices::default() }).ok()
}

fn swept_key(parameters: &Parameters) -> Option<&'static PointKey> {
    let count = |key: &PointKey| {
        let values = parameters.varying.iter().filter(|(name, _)| *name == key.name).flat_map(|(_, values)| values);
        values.filter(|value| matches!(value, Value::Number(_))).collect::<HashSet<_>>().len()
    };
    let likelihood = |key: &PointKey| LIKELY_AXES.iter().rev().position(|name| *name == key.name);
    numeric_keys().filter(|key| count(key) > 1).max_by_key(|key| (count(key), likelihood(key)))
}

pub fn plot(report: &Report, choices: Choices) -> Result<Plot, BadInput> {
    let parameters = Parameters::of(&report.jobs(), &[]);
    let x_key = choices.x.or(swept_key(&parameters)).or(PointKey::named("m")).expect("m is a key");
    let scale = match choices.y {
        YAxis::Success => Scale::Percent,
        YAxis::Failure if report.summaries.iter().any(Summary::is_weighted) => Scale::PowersOfTwo,
        YAxis::Failure => Scale::PowersOfTen,
    };
    // The k of an ideal code goes along with its n.
    let is_half_rate = |summary: &Summary| {
        let code = summary.point().code;
        code.family.structure == Structure::Ideal && code.n == code.checks() * code.r.count().max(2)
    };
    let follower = if x_key.name == "n" && report.summaries.iter().all(is_half_rate) { "k" } else { "" };

    let (mut series, mut indices, mut without_x) = (Vec::<Series>::new(), HashMap::new(), Vec::new());
    for (summary, distinction) in report.summaries.iter().zip(parameters.distinctions(&[x_key.name, follower])) {
        let Value::Number(x) = (x_key.get)(summary.point()) else {
            without_x.push(summary.point().settings.decoder.name());
            continue;
        };
        let Some(mark) = mark(summary, x as f64, scale, choices.with_rollo_formula) else { continue };
        let name = summary
            .job()
            .label
            .iter()
            .map(|label| printable(label))
            .chain(Some(distinction).filter(|text| !text.is_empty()));
        let line = *indices.entry(name.collect::<Vec<_>>().join(", ")).or_insert_with_key(|label| {
            series.push(Series { label: label.clone(), marks: Vec::new() });
            series.len() - 1
        });
        series[line].marks.push(mark);
    }
    if series.is_empty() {
        refuse!(
            "no point has both trials and a number for `{}`; pick another key with --x, or finish the run",
            x_key.name
        );
    }
    let mut omissions = Vec::new();
    if !without_x.is_empty() {
        let decoders = Vec::from_iter(BTreeSet::from_iter(without_x.iter().copied())).join(", ");
        omissions.push(format!(
            "leaves out {} with no number for {} ({decoders})",
            counted(without_x.len() as u64, "point"),
            x_key.name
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
        title: format!("{}{partial}", printable(&report.name)),
        subtitle: parameters.caption(),
        x_label: x_key.name.into(),
        scale,
        series,
        footnotes: footnotes.collect(),
    };
    Ok(Plot { svg: figure.draw(), omissions })
}

fn mark(summary: &Summary, x: f64, scale: Scale, with_rollo_formula: bool) -> Option<Mark> {
    let height = |rate: Chance| match scale {
        Scale::PowersOfTen => rate.log10(),
        Scale::PowersOfTwo => rate.log2(),
        Scale::Percent => 100.0 * rate.complement(),
    };
    let finite = |rate: Option<Chance>| rate.map(height).filter(|y| y.is_finite());
    // A rate that is proven to be zero has no place on a logarithmic axis.
    finite(Some(summary.failure_interval[1]))?;
    Some(Mark {
        x,
        y: finite(Some(summary.estimate.failure_rate()?)),
        interval: summary.failure_interval.map(height),
        predicted: finite(summary.predicted_failure),
        rollo_formula: finite(with_rollo_formula.then(|| summary.point().rollo_formula())),
    })
}
