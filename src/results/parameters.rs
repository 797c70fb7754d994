//! Which parameters some points share, and which tell them apart.

use crate::decoder::{Options, Settings};
use crate::simulation::Point;

/// The values of each key, and of the seed, over a list of points.
pub struct Parameters {
    /// `key = value`, for what all the points share.
    pub shared: Vec<String>,
    /// The keys that differ, each with its value at every point. A value that is left out is empty.
    pub varying: Vec<(&'static str, Vec<String>)>,
}

impl Parameters {
    pub fn of(points: &[(Point, u64)]) -> Self {
        let mut columns: Vec<_> = Point::KEYS.into_iter().chain(["seed"]).map(|key| (key, Vec::new())).collect();
        for (point, seed) in points {
            let values = point.values().into_iter().chain([seed.to_string()]);
            columns.iter_mut().zip(values).for_each(|((_, column), value)| column.push(value));
        }
        let mut parameters = Self { shared: Vec::new(), varying: Vec::new() };
        for (key, column) in columns {
            let mut relevant =
                column.iter().zip(points).filter(|(_, (point, _))| applies(key, point)).map(|(value, _)| value);
            let Some(first) = relevant.next() else { continue };
            if relevant.all(|value| value == first) {
                parameters.shared.extend((!first.is_empty()).then(|| format!("{key} = {first}")));
            } else if key == "n" && points.iter().all(|(point, _)| point.shape.has_default_length()) {
                parameters.shared.push("n = rd - c + k".into());
            } else if key != "max_steps" || !points.iter().all(|(point, _)| has_default_steps(point)) {
                parameters.varying.push((key, column));
            }
        }
        parameters
    }

    /// The shared values that a caption needs: not the usual choices, the step limit or the seed.
    pub fn caption(&self) -> String {
        const USUAL: [&str; 6] =
            ["k = 1", "draw = distinct", "filter = true", "recover = support", "sampler = code", "estimator = plain"];
        let is_notable =
            |fact: &&str| !USUAL.contains(fact) && !fact.starts_with("max_steps") && !fact.starts_with("seed");
        self.shared.iter().map(String::as_str).filter(is_notable).collect::<Vec<_>>().join(", ")
    }

    /// The caption of a single point.
    pub fn notable(point: &Point) -> String {
        Self::of(&[(*point, 0)]).caption()
    }

    /// What sets the point with this index apart, leaving out one key. A decoder goes by its name alone.
    pub fn label(&self, index: usize, except: &str) -> String {
        let set = self.varying.iter().filter(|(key, column)| *key != except && !column[index].is_empty());
        let (decoder, others): (Vec<_>, Vec<_>) = set.partition(|(key, _)| *key == "decoder");
        let decoder = decoder.into_iter().map(|(_, column)| column[index].clone());
        decoder
            .chain(others.into_iter().map(|(key, column)| format!("{key} = {}", column[index])))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

/// An option that the point's decoder does not use is no difference from other points.
fn applies(key: &str, point: &Point) -> bool {
    let Options { draw, filter, max_steps, .. } = point.settings.options;
    match key {
        "t" | "draw" => draw.is_some(),
        "filter" => filter.is_some(),
        "max_steps" => max_steps.is_some(),
        _ => true,
    }
}

fn has_default_steps(point: &Point) -> bool {
    let Settings { decoder, options } = point.settings;
    Settings::new(decoder, Options { max_steps: None, ..options }, &point.size(0)) == point.settings
}
