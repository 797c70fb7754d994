//! Rates against one parameter, as SVG that also reads in grey.

mod axis;
mod canvas;
mod figure;

use std::collections::HashMap;

use super::format::printable;
use super::{Parameters, Report, Summary};
use crate::error::{BadInput, refuse};
use crate::simulation::Point;
use crate::stats::Chance;
use figure::{Figure, Mark, Series};

/// The keys that can lie along the x axis, the likeliest first.
pub const NUMERIC_KEYS: [&str; 9] = ["m", "n", "c", "r", "d", "t", "q", "k", "max_steps"];

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum YAxis {
    /// On a logarithmic axis.
    #[default]
    Failure,
    Success,
}

/// The plot that a run keeps, if it sweeps a numeric key.
pub fn of_sweep(report: &Report) -> Option<String> {
    plot(report, Some(swept_key(&Parameters::of(&report.points()))?), YAxis::Failure).ok()
}

fn swept_key(parameters: &Parameters) -> Option<&'static str> {
    let distinct = |values: &[String]| {
        values.iter().filter(|value| !value.is_empty()).collect::<std::collections::HashSet<_>>().len()
    };
    let count =
        |key: &&str| parameters.varying.iter().find(|(name, _)| name == key).map_or(0, |(_, values)| distinct(values));
    NUMERIC_KEYS.into_iter().rev().filter(|key| count(key) > 1).max_by_key(count)
}

/// `x_key` is one of `NUMERIC_KEYS`. By default it is the one that takes the most values.
pub fn plot(report: &Report, x_key: Option<&str>, y_axis: YAxis) -> Result<String, BadInput> {
    let parameters = Parameters::of(&report.points());
    let x_key = x_key.or(swept_key(&parameters)).unwrap_or("m");
    let column = Point::KEYS.iter().position(|key| *key == x_key).expect("a numeric key shapes points");

    let (mut series, mut indices) = (Vec::<Series>::new(), HashMap::new());
    for (index, summary) in report.summaries.iter().enumerate() {
        let x = summary.point().values()[column].parse().ok();
        let Some(mark) = x.and_then(|x| mark(summary, x, y_axis)) else { continue };
        let line = *indices.entry(parameters.label(index, x_key)).or_insert_with_key(|label| {
            series.push(Series { label: label.clone(), marks: Vec::new() });
            series.len() - 1
        });
        series[line].marks.push(mark);
    }
    if series.is_empty() {
        refuse!("no point has both trials and a value of `{x_key}`; pick another key with --x, or finish the run");
    }
    series.iter_mut().for_each(|series| series.marks.sort_by(|a, b| a.x.total_cmp(&b.x)));

    let partial = if report.is_partial() { " (partial results)" } else { "" };
    let figure = Figure {
        title: format!("{}{partial}", printable(&report.name)),
        subtitle: parameters.caption(),
        x_label: x_key.into(),
        y_axis,
        series,
    };
    Ok(figure.draw())
}

/// Failure rates are placed by their base-10 logarithm, and success rates by their percentage.
fn mark(summary: &Summary, x: f64, y_axis: YAxis) -> Option<Mark> {
    let failure_rate = summary.estimate.failure_rate()?;
    let height = |rate: Chance| if y_axis == YAxis::Failure { rate.log10() } else { 100.0 * rate.complement() };
    Some(Mark {
        x,
        y: Some(height(failure_rate)).filter(|y| y.is_finite()),
        interval: summary.failure_interval.map(height),
        predicted: summary.predicted_failure.map(height).filter(|y| y.is_finite()),
    })
}
