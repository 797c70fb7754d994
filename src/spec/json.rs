//! JSON that is opened one level at a time, so that each value knows its place and keeps all its digits.

use std::fmt;

use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::Source;
use super::document::TOO_DEEP;
use crate::error::{BadInput, excerpt};

/// Deeper than any spec or instance.
const MAX_DEPTH: usize = 8;
/// Longer than any element, modulus or name.
const MAX_VALUE_BYTES: usize = 1 << 16;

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

/// Finds what is past a limit in one quick pass, before a parser spends time and memory on it.
fn check_limits(source: &Source, max_items: usize) -> Result<(), BadInput> {
    let (mut commas, mut value_bytes, mut in_string, mut is_escaped) = (Vec::new(), 0, false, false);
    for (offset, byte) in source.text.bytes().enumerate() {
        match byte {
            _ if in_string => {
                (in_string, is_escaped) = (is_escaped || byte != b'"', !is_escaped && byte == b'\\');
                value_bytes += 1;
            }
            b'[' | b'{' if commas.len() == MAX_DEPTH => return Err(source.error(offset, TOO_DEEP)),
            b'[' | b'{' => commas.push(0),
            b']' | b'}' => _ = commas.pop(),
            b',' => {
                value_bytes = 0;
                let Some(count) = commas.last_mut() else { continue };
                *count += 1;
                if *count == max_items {
                    return Err(
                        source.error(offset, format!("this list is longer than the limit of {max_items}; shorten it"))
                    );
                }
            }
            b'"' => in_string = true,
            _ => value_bytes += usize::from(!byte.is_ascii_whitespace()),
        }
        if value_bytes > MAX_VALUE_BYTES {
            return Err(source
                .error(offset, format!("this value is longer than the limit of {MAX_VALUE_BYTES} bytes; shorten it")));
        }
    }
    Ok(())
}

/// A well-formed value inside a source.
#[derive(Clone, Copy)]
pub struct Json<'a> {
    source: &'a Source,
    raw: &'a RawValue,
}

impl<'a> Json<'a> {
    /// No list or object may have more than `max_items`.
    pub fn parse(source: &'a Source, max_items: usize) -> Result<Self, BadInput> {
        check_limits(source, max_items)?;
        serde_json::from_str(&source.text).map(|raw| Self { source, raw }).map_err(|error| {
            let line = source.text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
            let near = &line[line.floor_char_boundary(error.column().saturating_sub(30))..];
            BadInput(format!(
                "{}:{}: this is not JSON: {error}; mend it near `{}`",
                source.label,
                source.lines_before + error.line(),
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
        matches!(self.raw.get(), "null" | "\"none\"")
    }

    /// The content of a string, and the spelling of anything else.
    pub fn text(self) -> String {
        serde_json::from_str(self.raw.get()).unwrap_or_else(|_| self.raw.get().into())
    }

    pub fn items(self) -> Option<Vec<Self>> {
        Some(self.children('[')?.into_iter().map(|(_, item)| item).collect())
    }

    /// The entries of an object in their order, repeated keys included.
    pub fn entries(self) -> Option<Vec<(String, Self)>> {
        self.children('{')
    }

    fn children(self, bracket: char) -> Option<Vec<(String, Self)>> {
        let text = Some(self.raw.get()).filter(|text| text.starts_with(bracket))?;
        let children = serde_json::Deserializer::from_str(text).deserialize_any(Children).ok()?;
        Some(children.into_iter().map(|(key, raw)| (key, Self { raw, ..self })).collect())
    }
}

/// Collects the children of an array or an object.
struct Children;

impl<'a> Visitor<'a> for Children {
    type Value = Vec<(String, &'a RawValue)>;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an array or an object")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut array: A) -> Result<Self::Value, A::Error> {
        let mut children = Vec::new();
        while let Some(item) = array.next_element()? {
            children.push((String::new(), item));
        }
        Ok(children)
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> Result<Self::Value, A::Error> {
        let mut children = Vec::new();
        while let Some(entry) = object.next_entry()? {
            children.push(entry);
        }
        Ok(children)
    }
}
