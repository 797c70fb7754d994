//! The flags, a case and the top of a spec, seen as one: the first that sets a key wins.

use super::layer::{Layer, Values};
use super::{Draft, KEYS, Key, Source};
use crate::error::BadInput;
use crate::experiment::Invalid;

#[derive(Clone, Copy)]
pub struct Stack<'a> {
    pub source: Option<&'a Source>,
    pub layers: [&'a Layer; 3],
}

impl Stack<'_> {
    pub fn values(&self, name: &str) -> Option<&Values> {
        self.layers.iter().find_map(|layer| layer.get(name))
    }

    pub fn combination_count(&self) -> u64 {
        KEYS.iter()
            .filter_map(|key| self.values(key.name))
            .fold(1, |product, values| product.saturating_mul(values.count()))
    }

    /// Calls `visit` on every combination of the values of `keys`, added to `draft`.
    pub fn sweep(
        &self,
        keys: &[Key],
        draft: Draft,
        visit: &mut dyn FnMut(Draft) -> Result<(), BadInput>,
    ) -> Result<(), BadInput> {
        let mut set = keys.iter().enumerate().filter_map(|(index, key)| Some((index, key, self.values(key.name)?)));
        let Some((index, key, values)) = set.next() else { return visit(draft) };
        values.iter().try_for_each(|text| {
            let mut draft = draft.clone();
            text.into_iter().for_each(|text| key.set(&mut draft, &text).expect("each value was checked"));
            self.sweep(&keys[index + 1..], draft, visit)
        })
    }

    /// Puts in front of the message the flag or the line that sets its key.
    pub fn locate(&self, Invalid { key, message }: Invalid) -> BadInput {
        let key = Key::find(key).expect("an invalid value belongs to a key");
        let case = self.layers[1];
        match (self.values(key.name).map(|values| values.offset), self.source) {
            (Some(None), _) => BadInput(format!("{}: {message}", key.flag())),
            (Some(Some(offset)), Some(source)) if case.offset > 0 && case.get(key.name).is_none() => {
                source.error(offset, format!("{message} (in the case at line {})", source.line_at(case.offset)))
            }
            (offset, Some(source)) => source.error(offset.flatten().unwrap_or(case.offset), message),
            (_, None) => BadInput(message),
        }
    }
}
