//! Which parameters some jobs share, and which tell them apart.

use std::collections::HashMap;

use super::format::{Column, RowName};
use super::printable;
use crate::experiment::{Job, KeySet, Point, PointKey, Scope};
use crate::value::Value;

/// Something in which the rows of a table can differ.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Parameter {
    Label,
    /// The security level of a search, in bits.
    Level,
    Key(PointKey),
    Seed,
}

impl Parameter {
    pub fn name(self) -> &'static str {
        match self {
            Self::Label => "label",
            Self::Level => "level",
            Self::Key(key) => key.name(),
            Self::Seed => "seed",
        }
    }

    /// Such as `m = 40`. A decoder and a label go by their names alone.
    pub fn with_value(self, value: &Value) -> String {
        let text = if *value == Value::Empty { "none".into() } else { value.to_string() };
        if matches!(self, Self::Label | Self::Key(PointKey::Decoder)) {
            text
        } else {
            format!("{} = {text}", self.name())
        }
    }
}

/// A parameter that differs among the jobs, with its value for each.
#[derive(Clone)]
pub struct Varying {
    pub parameter: Parameter,
    pub values: Vec<Value>,
}

/// The values of each key, and of the seed, over a list of jobs.
pub struct Parameters {
    shared: Vec<Fact>,
    pub varying: Vec<Varying>,
    pub labels: Vec<Option<String>>,
}

/// `key = value`, for what all the jobs share.
struct Fact {
    text: String,
    /// Whether a caption needs it: it is neither a usual choice, nor the step limit or the seed.
    is_notable: bool,
}

/// The keys that change with the `leaders` in every one of the jobs, and the leaders themselves.
pub fn moving_in_all(jobs: &[&Job], leaders: KeySet) -> KeySet {
    jobs.iter().map(|job| job.keys_moving_with(leaders)).reduce(KeySet::intersection).unwrap_or(leaders)
}

impl Parameters {
    pub fn of(jobs: &[&Job]) -> Self {
        Self::without(jobs, KeySet::default())
    }

    /// The parameters of the jobs, apart from the `hidden` keys.
    pub fn without(jobs: &[&Job], hidden: KeySet) -> Self {
        let labels = jobs.iter().map(|job| job.label.clone()).collect();
        let mut parameters = Self { shared: Vec::new(), varying: Vec::new(), labels };
        for key in PointKey::shown_for(jobs.iter().map(|job| &job.point)) {
            if !hidden.contains(key) {
                parameters.add_key(key, jobs);
            }
        }
        if jobs.iter().all(|job| job.seed == jobs[0].seed) {
            parameters.shared.push(Fact { text: format!("seed = {}", jobs[0].seed), is_notable: false });
        } else {
            parameters
                .varying
                .push(Varying { parameter: Parameter::Seed, values: jobs.iter().map(|job| job.seed.into()).collect() });
        }
        parameters
    }

    fn add_key(&mut self, key: PointKey, jobs: &[&Job]) {
        let points = || jobs.iter().map(|job| &job.point);
        let mut relevant = points().filter(|point| applies(key, point)).map(|point| key.value(point));
        let Some(first) = relevant.next() else { return };
        let is_default_steps = |job: &&Job| job.derived.contains(PointKey::MaxSteps);
        if relevant.all(|value| value == first) {
            if first != Value::Empty {
                self.shared.push(Fact { text: format!("{key} = {first}"), is_notable: is_notable(key, &first) });
            }
        } else if key == PointKey::N && points().all(|point| point.code.has_default_length()) {
            self.shared.push(Fact { text: "n = rd - c + k".into(), is_notable: true });
        } else if key != PointKey::MaxSteps || !jobs.iter().all(is_default_steps) {
            self.varying.push(Varying {
                parameter: Parameter::Key(key),
                values: points().map(|point| key.value(point)).collect(),
            });
        }
    }

    /// Adds the security level of each job's search, where searches have one.
    pub fn with_levels(mut self, levels: impl Iterator<Item = Option<u64>>) -> Self {
        let values: Vec<Value> = levels.map(Value::from).collect();
        if values.iter().any(|level| *level != Value::Empty) {
            self.varying.insert(0, Varying { parameter: Parameter::Level, values });
        }
        self
    }

    pub fn facts(&self) -> Vec<String> {
        self.shared.iter().map(|fact| fact.text.clone()).collect()
    }

    /// The shared values that a caption needs.
    pub fn caption(&self) -> String {
        self.shared.iter().filter(|fact| fact.is_notable).map(|fact| &*fact.text).collect::<Vec<_>>().join(", ")
    }

    /// The caption of a single job.
    pub fn notable(job: &Job) -> String {
        Self::of(&[job]).caption()
    }

    /// The labels, and the parameters that differ.
    pub(super) fn columns(&self) -> Vec<Column> {
        let varying =
            self.varying.iter().map(|Varying { parameter, values }| Column::of_values(parameter.name(), values));
        [Column::of_labels(&self.labels)].into_iter().chain(varying).collect()
    }

    /// For each job, its label and what sets it apart from the others with that label, leaving out the keys in `except`.
    pub fn names(&self, except: KeySet) -> Vec<RowName> {
        let is_left_out = |varying: &&Varying| matches!(varying.parameter, Parameter::Key(key) if except.contains(key));
        let mut named: Vec<_> = self.varying.iter().filter(|varying| !is_left_out(varying)).collect();
        named.sort_by_key(|varying| varying.parameter != Parameter::Key(PointKey::Decoder));
        // For each label: its first job, and whether each parameter differs among its jobs.
        let mut groups = HashMap::new();
        for (index, label) in self.labels.iter().enumerate() {
            let (first, differs) = groups.entry(label).or_insert_with(|| (index, vec![label.is_none(); named.len()]));
            for (differs, varying) in differs.iter_mut().zip(&named) {
                *differs |= varying.values[index] != varying.values[*first];
            }
        }
        let name = |(index, label): (usize, &Option<String>)| {
            let (_, differs) = &groups[label];
            let telling = named
                .iter()
                .zip(differs)
                .filter(|(varying, differs)| **differs && varying.values[index] != Value::Empty);
            let words: Vec<_> =
                telling.map(|(varying, _)| varying.parameter.with_value(&varying.values[index])).collect();
            RowName { label: label.as_deref().map(printable), values: words.join(", ") }
        };
        self.labels.iter().enumerate().map(name).collect()
    }
}

/// An option that the point's decoder does not use is no difference from other points.
fn applies(key: PointKey, point: &Point) -> bool {
    // Where a decoder draws, an empty t is the paper's formula, and so a value.
    let is_formula = key == PointKey::T && point.settings.options.draw.is_some();
    key.scope() != Scope::Decoder || key.value(point) != Value::Empty || is_formula
}

fn is_notable(key: PointKey, value: &Value) -> bool {
    let usual = match key {
        PointKey::Q | PointKey::Decoder => return true,
        PointKey::MaxSteps => return false,
        PointKey::K => Some("1"),
        PointKey::Draw => Some("distinct"),
        PointKey::Filter => Some("true"),
        _ => key.default(),
    };
    usual != Some(&value.to_string())
}
