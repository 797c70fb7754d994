//! JSON that is opened one level at a time, so that each value knows its place and keeps all its digits.

use std::fmt;

use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::Source;
use crate::error::{BadInput, excerpt};

/// More keys than any object has a use for.
const MAX_KEYS: usize = 64;

/// Replaces comments and trailing commas, which people write and JSON forbids, by spaces.
pub fn blank_extensions(bytes: &mut [u8]) {
    let (mut index, mut last_comma) = (0, None);
    while index < bytes.len() {
        let rest = &mut bytes[index..];
        let comment_end = match rest {
            [b'/', b'/', ..] => Some(rest.iter().position(|&byte| byte == b'\n').unwrap_or(rest.len())),
            [b'/', b'*', body @ ..] => match body.windows(2).position(|pair| pair == b"*/") {
                Some(length) => Some(length + 4),
                None => return,
            },
            _ => None,
        };
        if let Some(end) = comment_end {
            rest[..end].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
        }
        match bytes[index] {
            b',' => last_comma = Some(index),
            b']' | b'}' => last_comma.take().into_iter().for_each(|comma| bytes[comma] = b' '),
            b'"' => {
                last_comma = None;
                index += 1;
                while let Some(&byte) = bytes.get(index).filter(|&&byte| byte != b'"') {
                    index += if byte == b'\\' { 2 } else { 1 };
                }
            }
            byte if byte.is_ascii_whitespace() => {}
            _ => last_comma = None,
        }
        index += 1;
    }
}

/// A well-formed value inside a source.
#[derive(Clone, Copy)]
pub struct Json<'a> {
    source: &'a Source,
    raw: &'a RawValue,
}

impl<'a> Json<'a> {
    pub fn parse(source: &'a Source) -> Result<Self, BadInput> {
        serde_json::from_str(&source.text).map(|raw| Self { source, raw }).map_err(|error| {
            let line = source.text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
            let near = &line[line.floor_char_boundary(error.column().saturating_sub(30))..];
            BadInput(format!(
                "{}:{}: this is not JSON: {error}; mend it near `{}`",
                source.label,
                error.line(),
                excerpt(near.trim())
            ))
        })
    }

    pub fn offset(self) -> usize {
        self.raw.get().as_ptr().addr() - self.source.text.as_ptr().addr()
    }

    pub fn error(self, message: impl fmt::Display) -> BadInput {
        self.source.error(self.offset(), message)
    }

    pub fn is_null(self) -> bool {
        self.raw.get() == "null"
    }

    /// The content of a string, and the spelling of anything else.
    pub fn text(self) -> String {
        serde_json::from_str(self.raw.get()).unwrap_or_else(|_| self.raw.get().into())
    }

    /// The items of an array. Of more than `most`, only one more is returned.
    pub fn items(self, most: usize) -> Option<Vec<Self>> {
        Some(self.children('[', most)?.into_iter().map(|(_, item)| item).collect())
    }

    /// The entries of an object in their order, repeated keys included.
    pub fn entries(self) -> Option<Vec<(String, Self)>> {
        self.children('{', MAX_KEYS)
    }

    fn children(self, bracket: char, most: usize) -> Option<Vec<(String, Self)>> {
        let text = Some(self.raw.get()).filter(|text| text.starts_with(bracket))?;
        let children = serde_json::Deserializer::from_str(text).deserialize_any(Children { most }).ok()?;
        Some(children.into_iter().map(|(key, raw)| (key, Self { raw, ..self })).collect())
    }
}

/// Collects the children of an array or an object, and stops collecting past `most`.
struct Children {
    most: usize,
}

impl<'a> Visitor<'a> for Children {
    type Value = Vec<(String, &'a RawValue)>;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an array or an object")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut array: A) -> Result<Self::Value, A::Error> {
        let mut children = Vec::new();
        while let Some(item) = array.next_element()? {
            if children.len() <= self.most {
                children.push((String::new(), item));
            }
        }
        Ok(children)
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> Result<Self::Value, A::Error> {
        let mut children = Vec::new();
        while let Some(entry) = object.next_entry()? {
            if children.len() <= self.most {
                children.push(entry);
            }
        }
        Ok(children)
    }
}
