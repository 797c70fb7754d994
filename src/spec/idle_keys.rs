//! Noticing keys that a spec sets in vain: an option that no decoder uses, or a sampler that the estimator overrides.

use std::collections::BTreeMap;

use super::MOST_SHOWN;
use super::stack::Stack;
use crate::experiment::{Invalid, Point, PointKey, Request, Scope};
use crate::value::Value;

/// By a key and the offset of the place that sets it: a notice, for as long as that has had no effect on any point.
#[derive(Default)]
pub struct IdleKeys(BTreeMap<(PointKey, Option<usize>), Option<String>>);

impl IdleKeys {
    /// Takes note of which keys of `stack` had an effect on one of its points.
    pub fn note(&mut self, stack: &Stack, request: &Request, point: &Point) {
        for &key in PointKey::ALL.iter().filter(|&&key| key.scope() == Scope::Decoder || key == PointKey::Sampler) {
            let Some(values) = stack.values(key.name()).filter(|values| values.sets_any()) else { continue };
            let (is_idle, overriding_key) = match key {
                PointKey::Sampler => (request.sampler != Some(point.code.sampler), PointKey::Estimator),
                _ => (key.value(point) == Value::Empty, PointKey::Decoder),
            };
            let notice = || {
                let message = format!("`{key}` has no effect with {overriding_key} = {}", overriding_key.value(point));
                Some(stack.locate(Invalid { key: key.name(), message }).0)
            };
            if is_idle {
                self.0.entry((key, values.offset)).or_insert_with(notice);
            } else {
                self.0.insert((key, values.offset), None);
            }
        }
    }

    pub fn notices(self) -> impl Iterator<Item = String> {
        self.0.into_values().flatten().take(MOST_SHOWN)
    }
}
