//! Which parameters some jobs share, and which tell them apart.

use std::collections::HashMap;

use super::format::Column;
use super::printable;
use crate::decoder::{Options, Settings};
use crate::experiment::{Job, Point, PointKey, Scope};
use crate::value::Value;

/// The values of each key, and of the seed, over a list of jobs.
pub struct Parameters {
    pub(super) shared: Vec<Fact>,
    /// The keys that differ, each with its value for every job.
    pub varying: Vec<(&'static str, Vec<Value>)>,
    pub labels: Vec<Option<String>>,
}

/// `key = value`, for what all the jobs share.
pub(super) struct Fact {
    text: String,
    /// It is neither a usual choice, nor the step limit or the seed.
    is_notable: bool,
}

impl Parameters {
    /// Leaves out the keys in `hidden`.
    pub fn of(jobs: &[&Job], hidden: &[&str]) -> Self {
        let points = || jobs.iter().map(|job| &job.point);
        let mut parameters = Self {
            shared: Vec::new(),
            varying: Vec::new(),
            labels: jobs.iter().map(|job| job.label.clone()).collect(),
        };
        for key in PointKey::shown_for(points()).into_iter().filter(|key| !hidden.contains(&key.name)) {
            let mut relevant = points().filter(|point| applies(key, point)).map(key.get);
            let Some(first) = relevant.next() else { continue };
            if relevant.all(|value| value == first) {
                let fact = Fact { text: format!("{} = {first}", key.name), is_notable: is_notable(key, &first) };
                parameters.shared.extend((first != Value::Empty).then_some(fact));
            } else if key.name == "n" && points().all(|point| point.code.has_default_length()) {
                parameters.shared.push(Fact { text: "n = rd - c + k".into(), is_notable: true });
            } else if key.name != "max_steps" || !points().all(has_default_steps) {
                parameters.varying.push((key.name, points().map(key.get).collect()));
            }
        }
        if jobs.iter().all(|job| job.seed == jobs[0].seed) {
            parameters.shared.push(Fact { text: format!("seed = {}", jobs[0].seed), is_notable: false });
        } else {
            parameters.varying.push(("seed", jobs.iter().map(|job| job.seed.into()).collect()));
        }
        parameters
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
        Self::of(&[job], &[]).caption()
    }

    /// For each job, its label and its distinction.
    pub fn names(&self, except: &[&str]) -> Vec<String> {
        let name = |(label, distinction): (&Option<String>, String)| match label.as_deref().map(printable) {
            Some(label) if distinction.is_empty() => label,
            Some(label) => format!("{label}, {distinction}"),
            None => distinction,
        };
        self.labels.iter().zip(self.distinctions(except)).map(name).collect()
    }

    /// The labels, and the keys that differ.
    pub(super) fn columns(&self) -> Vec<Column> {
        let keys = self.varying.iter().map(|(key, values)| Column::of_values(key, values));
        [Column::of_labels(&self.labels)].into_iter().chain(keys).collect()
    }

    /// For each job, what sets it apart from the others with its label, leaving out some keys. A decoder goes by its
    /// name alone, and first.
    pub fn distinctions(&self, except: &[&str]) -> Vec<String> {
        let mut keys: Vec<_> = self.varying.iter().filter(|(key, _)| !except.contains(key)).collect();
        keys.sort_by_key(|(key, _)| *key != "decoder");
        // For each label: its first job, and whether each key differs among its jobs.
        let mut groups = HashMap::new();
        for (index, label) in self.labels.iter().enumerate() {
            let (first, differs) = groups.entry(label).or_insert_with(|| (index, vec![label.is_none(); keys.len()]));
            differs
                .iter_mut()
                .zip(&keys)
                .for_each(|(differs, (_, values))| *differs |= values[index] != values[*first]);
        }
        let describe = |(index, label): (usize, _)| {
            let set = keys
                .iter()
                .zip(&groups[label].1)
                .filter(|((_, values), differs)| **differs && values[index] != Value::Empty);
            let words = set.map(|((key, values), _)| {
                if *key == "decoder" { values[index].to_string() } else { format!("{key} = {}", values[index]) }
            });
            words.collect::<Vec<_>>().join(", ")
        };
        self.labels.iter().enumerate().map(describe).collect()
    }
}

/// An option that the point's decoder does not use is no difference from other points.
fn applies(key: &PointKey, point: &Point) -> bool {
    // The paper's formula is a value of t.
    key.scope != Scope::Decoder
        || (key.get)(point) != Value::Empty
        || (key.name == "t" && point.settings.options.draw.is_some())
}

fn is_notable(key: &PointKey, value: &Value) -> bool {
    let usual = match key.name {
        "q" | "decoder" => return true,
        "max_steps" => return false,
        "k" => Some("1"),
        "draw" => Some("distinct"),
        "filter" => Some("true"),
        _ => key.default,
    };
    usual != Some(&value.to_string())
}

fn has_default_steps(point: &Point) -> bool {
    let Settings { decoder, options } = point.settings;
    Settings::new(decoder, Options { max_steps: None, ..options }, &point.size(0)) == point.settings
}
