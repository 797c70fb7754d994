//! The flags, a case and the top of a spec, seen as one: the first that sets a key wins.

use super::layer::{Layer, Values};
use super::{Draft, KEYS, Key, Source};
use crate::error::BadInput;
use crate::experiment::Invalid;

#[derive(Clone, Copy)]
pub struct Stack<'a> {
    pub source: Option<&'a Source>,
    pub flags: &'a Layer,
    pub case: &'a Layer,
    pub top: &'a Layer,
}

impl<'a> Stack<'a> {
    pub fn values(&self, name: &str) -> Option<&'a Values> {
        [self.flags, self.case, self.top].into_iter().find_map(|layer| layer.get(name))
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
            if let Some(text) = text {
                key.set(&mut draft, &text).expect("each value was checked");
            }
            self.sweep(&keys[index + 1..], draft, visit)
        })
    }

    /// The combination that `sweep` visits after so many others, added to `draft`.
    pub fn combination(&self, mut earlier: u64, mut draft: Draft) -> Draft {
        for (key, values) in KEYS.iter().rev().filter_map(|key| Some((key, self.values(key.name)?))) {
            if let Some(text) = values.get(earlier % values.count()) {
                key.set(&mut draft, &text).expect("each value was checked");
            }
            earlier /= values.count();
        }
        draft
    }

    /// Puts in front of the message the flag or the line that sets its key.
    pub fn locate(&self, Invalid { key, message }: Invalid) -> BadInput {
        let key = Key::find(key).expect("an invalid value belongs to a key");
        let case = self.case;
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
