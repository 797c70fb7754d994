//! A table with the values of one parameter across the top, and a figure of each row in the cells.

use std::collections::HashMap;

use super::format::{Column, RowName, Table};
use super::parameters::Varying;
use super::{Parameter, Parameters, moving_in_all, printable};
use crate::experiment::{Job, KeySet};
use crate::value::Value;

/// The rows of some results, as a pivot table needs them.
pub struct PivotSource<'a> {
    pub jobs: Vec<&'a Job>,
    pub parameters: Parameters,
    /// What each row's cell shows unless columns are picked.
    pub cells: Vec<String>,
    /// What those cells are, in the plural.
    pub meaning: String,
}

/// The parameters that can go across the top.
pub fn choices(parameters: &Parameters) -> Vec<Parameter> {
    varying_with_labels(parameters).into_iter().map(|varying| varying.parameter).collect()
}

/// `across` is one of the `choices`.
pub fn table(source: &PivotSource, across: Parameter) -> Table {
    let mut varying = varying_with_labels(&source.parameters);
    let top =
        varying.remove(varying.iter().position(|varying| varying.parameter == across).expect("the parameter varies"));
    // A parameter that has one value in each column belongs in its heading. Down the side, it would leave most cells empty.
    let may_follow = followers(across, &source.jobs);
    let (in_heading, down_the_side): (Vec<_>, Vec<_>) = varying
        .into_iter()
        .partition(|other| may_follow(other.parameter) && is_function_of(&other.values, &top.values));
    let columns = Groups::of(sort_keys(&top.values).into_iter());
    let orders: Vec<_> = down_the_side.iter().map(|varying| sort_keys(&varying.values)).collect();
    let rows = Groups::of((0..top.values.len()).map(|point| orders.iter().map(|keys| keys[point]).collect::<Vec<_>>()));

    let mut cells = vec![vec![String::new(); rows.firsts.len()]; columns.firsts.len()];
    for (point, text) in source.cells.iter().enumerate() {
        let cell = &mut cells[columns.of_point[point]][rows.of_point[point]];
        *cell += if cell.is_empty() { "" } else { "; " };
        *cell += text;
    }
    let figures = columns.firsts.iter().zip(cells).map(|(&point, cells)| {
        let heading = heading(&top, &in_heading, point);
        Column::numbers(&heading.plain(), cells.into_iter()).under_users_header(heading.label.is_some())
    });
    let names = down_the_side.iter().map(|Varying { parameter, values }| {
        Column::of_values(parameter.name(), &rows.firsts.iter().map(|&point| values[point].clone()).collect::<Vec<_>>())
    });
    Table::new(names.collect(), figures.collect())
}

/// The heading of the column that has this point. A label stands for all that goes with it.
fn heading(top: &Varying, followers: &[Varying], point: usize) -> RowName {
    let own = top.parameter.with_value(&top.values[point]);
    if top.parameter == Parameter::Label {
        return RowName { label: Some(own), values: String::new() };
    }
    let shown = followers
        .iter()
        .filter(|follower| follower.parameter != Parameter::Label && follower.values[point] != Value::Empty);
    let values = shown.fold(own, |heading, follower| {
        format!("{heading}, {}", follower.parameter.with_value(&follower.values[point]))
    });
    RowName { label: None, values }
}

/// The parameters that vary, with the label as one of them.
fn varying_with_labels(parameters: &Parameters) -> Vec<Varying> {
    let word =
        |label: &Option<String>| label.as_deref().map_or(Value::Empty, |label| Value::Word(printable(label).into()));
    let values: Vec<_> = parameters.labels.iter().map(word).collect();
    let labels =
        values.iter().any(|label| *label != values[0]).then_some(Varying { parameter: Parameter::Label, values });
    labels.into_iter().chain(parameters.varying.iter().cloned()).collect()
}

/// Tells whether a parameter may change along with `leader`. A label may with any, and any with a label.
fn followers(leader: Parameter, jobs: &[&Job]) -> impl Fn(Parameter) -> bool + use<> {
    let moving =
        if let Parameter::Key(key) = leader { moving_in_all(jobs, KeySet::of(key)) } else { KeySet::default() };
    move |other| match other {
        _ if leader == Parameter::Label => true,
        Parameter::Label => true,
        Parameter::Key(key) => moving.contains(key),
        Parameter::Level | Parameter::Seed => false,
    }
}

fn is_function_of(values: &[Value], arguments: &[Value]) -> bool {
    let mut known = HashMap::new();
    arguments.iter().zip(values).all(|(argument, value)| *known.entry(argument).or_insert(value) == value)
}

/// What the values are sorted by: numbers by their size, and words by their order in the spec.
fn sort_keys(values: &[Value]) -> Vec<(usize, &Value)> {
    let mut firsts = HashMap::new();
    let key = |(point, value)| {
        let first = if matches!(value, &Value::Word(_)) { *firsts.entry(value).or_insert(point) } else { 0 };
        (first, value)
    };
    values.iter().enumerate().map(key).collect()
}

/// The points that have equal values, in the order of the values.
struct Groups {
    /// The first point of each group.
    firsts: Vec<usize>,
    /// The group of each point.
    of_point: Vec<usize>,
}

impl Groups {
    fn of<T: Ord>(values: impl Iterator<Item = T>) -> Self {
        let values: Vec<T> = values.collect();
        let mut firsts: Vec<usize> = (0..values.len()).collect();
        firsts.sort_by_key(|&point| &values[point]);
        firsts.dedup_by_key(|point| &values[*point]);
        let of_point = values.iter().map(|value| firsts.partition_point(|&first| values[first] < *value)).collect();
        Self { firsts, of_point }
    }
}
