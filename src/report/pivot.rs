//! A report with the values of one key across the top, and the rates in the cells.

use std::collections::HashMap;

use super::figures::{Notation, percent, power_range};
use super::format::{Column, Note, Section, Table};
use super::view::failure_or_bound;
use super::{Parameters, Report, Summary};
use crate::experiment::{PointKey, Scope};
use crate::value::Value;

impl Report {
    /// What can go across the top.
    pub fn pivot_keys(&self) -> Vec<&'static str> {
        keys_of(&Parameters::of(&self.jobs())).into_iter().map(|(name, _)| name).collect()
    }

    /// `key` is one of `pivot_keys`.
    pub(super) fn pivoted(&self, parameters: &Parameters, key: &str) -> Vec<Section> {
        let mut keys = keys_of(parameters);
        let (_, across) = keys.remove(keys.iter().position(|(name, _)| *name == key).expect("the key varies"));
        let (followers, others): (Vec<_>, Vec<_>) =
            keys.into_iter().partition(|(name, values)| may_follow(name, key) && is_function_of(values, &across));
        let columns = Groups::of(sort_keys(&across).into_iter());
        let orders: Vec<_> = others.iter().map(|(_, values)| sort_keys(values)).collect();
        let rows = Groups::of((0..across.len()).map(|point| orders.iter().map(|keys| keys[point]).collect::<Vec<_>>()));

        let mut cells = vec![vec![String::new(); rows.firsts.len()]; columns.firsts.len()];
        let has_rare_rates = self.has_rare_rates();
        for (point, summary) in self.summaries.iter().enumerate() {
            let cell = &mut cells[columns.of_point[point]][rows.of_point[point]];
            *cell += if cell.is_empty() { "" } else { "; " };
            *cell += &self.rate(summary, has_rare_rates);
        }
        let heading = |point: usize| {
            let value = if across[point] == Value::Empty { "none".into() } else { across[point].to_string() };
            let own = if matches!(key, "decoder" | "label") { value } else { format!("{key} = {value}") };
            let is_notable = |(name, values): &&(&str, Vec<Value>)| {
                key != "label" && *name != "label" && values[point] != Value::Empty
            };
            followers
                .iter()
                .filter(is_notable)
                .fold(own, |heading, (name, values)| format!("{heading}, {name} = {}", values[point]))
        };
        let rates =
            columns.firsts.iter().zip(cells).map(|(&point, cells)| Column::numbers(&heading(point), cells.into_iter()));
        let rates = rates.map(|column| column.under_users_header(key == "label"));
        let names = others.iter().map(|(name, values)| {
            Column::of_values(name, &rows.firsts.iter().map(|&point| values[point].clone()).collect::<Vec<_>>())
        });
        let content =
            if has_rare_rates { "failure rates, or their 95% bounds where no more is known" } else { "success rates" };
        vec![
            Section::Facts(parameters.facts().into_iter().chain(self.shared_trials()).collect()),
            Section::Table(Table::new(names.collect(), rates.collect())),
            Section::Note(Note::general(format!("the cells are {content}"))),
        ]
    }

    fn rate(&self, summary: &Summary, has_rare_rates: bool) -> String {
        let rate = match summary.estimate.success_rate() {
            None => return "no trials".into(),
            Some(_) if summary.is_only_a_range() => power_range(summary.failure_interval),
            Some(_) if has_rare_rates => failure_or_bound(summary, Notation::PowerOfTwo),
            Some(rate) => percent(rate, self.decimals()),
        };
        if summary.is_partial { rate + " (partial)" } else { rate }
    }
}

/// The keys that vary, with the label as one of them.
fn keys_of(parameters: &Parameters) -> Vec<(&'static str, Vec<Value>)> {
    let word = |label: &Option<String>| {
        label.as_deref().map_or(Value::Empty, |label| Value::Word(super::printable(label).into()))
    };
    let labels: Vec<_> = parameters.labels.iter().map(word).collect();
    let labels = labels.iter().any(|label| *label != labels[0]).then_some(("label", labels));
    labels
        .into_iter()
        .chain(parameters.varying.iter().map(|varying| (varying.parameter.name(), varying.values.clone())))
        .collect()
}

/// Whether a key belongs to the columns, if it has one value in each. In the rows, it would leave most cells empty.
fn may_follow(name: &str, pivot: &str) -> bool {
    let is_option = PointKey::named(name).is_some_and(|key| key.scope() == Scope::Decoder);
    matches!((name, pivot), ("label", _) | (_, "label") | ("n", "k") | ("k", "n") | ("modulus", "m"))
        || (is_option && pivot == "decoder")
}

fn is_function_of(values: &[Value], arguments: &[Value]) -> bool {
    let mut known = HashMap::new();
    arguments.iter().zip(values).all(|(argument, value)| *known.entry(argument).or_insert(value) == value)
}

/// Numbers go by their size, and words by their order in the spec.
fn sort_keys(values: &[Value]) -> Vec<(usize, &Value)> {
    let mut firsts = HashMap::new();
    let key = |(point, value)| {
        (if matches!(value, &Value::Word(_)) { *firsts.entry(value).or_insert(point) } else { 0 }, value)
    };
    values.iter().enumerate().map(key).collect()
}

/// The points that have equal values, in the order of the values.
struct Groups {
    /// The first point of each group.
    firsts: Vec<usize>,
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
