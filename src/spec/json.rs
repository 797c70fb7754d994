//! JSON as people write it, read in one pass. Each value knows its place and keeps all its digits.

use std::borrow::Cow;
use std::fmt;

use super::{Source, TOO_DEEP, bare_values};
use crate::error::{BadInput, excerpt};

/// The limit on nesting, which is deeper than any spec or instance.
const MAX_DEPTH: usize = 8;
/// The limit on a value, which is longer than any element, modulus or name.
const MAX_VALUE_BYTES: usize = 1 << 16;

/// A well-formed value inside a source.
pub struct Json<'a> {
    source: &'a Source,
    pub spelling: &'a str,
    /// The items of a list, or the keys and values of an object in turn.
    children: Box<[Self]>,
}

impl<'a> Json<'a> {
    /// Parses the source. No list or object may have more than `max_items`, and each may end in a comma.
    pub fn parse(source: &'a Source, max_items: usize) -> Result<Self, BadInput> {
        let mut parser = Parser { source, max_items, offset: 0, unfinished: Vec::new() };
        let value = parser.value(0)?;
        if parser.peek().is_some() { Err(parser.expected("the end")) } else { Ok(value) }
    }

    pub fn offset(&self) -> usize {
        self.spelling.as_ptr().addr() - self.source.text.as_ptr().addr()
    }

    pub fn error(&self, message: impl fmt::Display) -> BadInput {
        self.source.error(self.offset(), message)
    }

    /// The value's file and line, for messages.
    pub fn place(&self) -> String {
        format!("{}:{}", self.source.label, self.source.line_at(self.offset()))
    }

    pub fn is_null(&self) -> bool {
        matches!(self.spelling, "null" | "None" | "\"none\"")
    }

    /// The content of a string, and the spelling of anything else.
    pub fn text(&self) -> Cow<'a, str> {
        match self.spelling.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(content) if content.bytes().all(|byte| byte != b'\\') => content.into(),
            Some(_) => serde_json::from_str::<String>(self.spelling).expect("the parser has read it").into(),
            None => self.spelling.into(),
        }
    }

    pub fn items(&self) -> Option<&[Self]> {
        self.spelling.starts_with('[').then_some(&self.children)
    }

    /// The entries of an object in their order, repeated keys included.
    pub fn entries(&self) -> Option<impl Iterator<Item = (Cow<'a, str>, &Self)>> {
        self.spelling.starts_with('{').then(|| self.children.chunks(2).map(|pair| (pair[0].text(), &pair[1])))
    }
}

struct Parser<'a> {
    source: &'a Source,
    max_items: usize,
    offset: usize,
    /// The children so far of every value that is still open.
    unfinished: Vec<Json<'a>>,
}

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.source.text.as_bytes()[self.offset..]
    }

    /// The next byte that is not white space.
    fn peek(&mut self) -> Option<u8> {
        self.offset = self.source.text.len() - self.rest().trim_ascii_start().len();
        self.rest().first().copied()
    }

    fn take(&mut self, mark: u8) -> bool {
        let is_next = self.peek() == Some(mark);
        self.offset += usize::from(is_next);
        is_next
    }

    fn value(&mut self, depth: usize) -> Result<Json<'a>, BadInput> {
        let first = self.peek();
        let start = self.offset;
        let mut children = Box::default();
        match first {
            Some(b'[' | b'{') if depth == MAX_DEPTH => return Err(self.source.error(start, TOO_DEEP)),
            Some(b'[') => children = self.children(b']', depth)?,
            Some(b'{') => children = self.children(b'}', depth)?,
            _ => self.scalar()?,
        }
        Ok(Json { source: self.source, spelling: &self.source.text[start..self.offset], children })
    }

    fn children(&mut self, closing: u8, depth: usize) -> Result<Box<[Json<'a>]>, BadInput> {
        let first = self.unfinished.len();
        self.offset += 1;
        let mut count = 0;
        while !self.take(closing) {
            if count == self.max_items {
                return Err(self
                    .source
                    .error(self.offset, format!("this list is longer than the limit of {count}; shorten it")));
            }
            count += 1;
            if closing == b'}' {
                self.key(depth)?;
            }
            let child = self.value(depth + 1)?;
            self.unfinished.push(child);
            if !self.take(b',') && self.peek() != Some(closing) {
                return Err(self.expected(&format!("`,` or `{}`", char::from(closing))));
            }
        }
        Ok(self.unfinished.split_off(first).into())
    }

    fn key(&mut self, depth: usize) -> Result<(), BadInput> {
        if self.peek() != Some(b'"') {
            return Err(self.expected("a key in straight double quotes"));
        }
        let key = self.value(depth)?;
        self.unfinished.push(key);
        if self.take(b':') { Ok(()) } else { Err(self.expected("`:`")) }
    }

    fn scalar(&mut self) -> Result<(), BadInput> {
        let text = &self.source.text[self.offset..];
        let length = if text.starts_with('"') { string_length(text) } else { word_length(text) };
        let length = length.ok_or_else(|| self.expected("a value"))?;
        if length > MAX_VALUE_BYTES {
            let message = format!("this value is longer than the limit of {MAX_VALUE_BYTES} bytes; shorten it");
            return Err(self.source.error(self.offset, message));
        }
        self.offset += length;
        Ok(())
    }

    fn expected(&self, what: &str) -> BadInput {
        let text = &self.source.text;
        let line_start = text[..self.offset].rfind('\n').map_or(0, |end| end + 1);
        let start = text.floor_char_boundary(self.offset.saturating_sub(30)).max(line_start);
        let near = excerpt(text[start..].lines().next().unwrap_or_default().trim());
        self.source.error(self.offset, format!("this is not JSON: expected {what}; mend it near `{near}`"))
    }
}

/// The length of the string that `text` starts with, if it is well formed.
fn string_length(text: &str) -> Option<usize> {
    let special = 1 + text.as_bytes()[1..].iter().position(|byte| matches!(byte, b'"' | b'\\' | ..b' '))?;
    if text.as_bytes()[special] == b'"' {
        return Some(special + 1);
    }
    let mut strings = serde_json::Deserializer::from_str(text).into_iter::<String>();
    strings.next()?.ok().map(|_| strings.byte_offset())
}

/// The length of the number or the word that `text` starts with, if JSON or `bare_values` knows it.
fn word_length(text: &str) -> Option<usize> {
    let word = &text[..text.find(|c| !bare_values::is_in_word(c)).unwrap_or(text.len())];
    let is_known =
        serde_json::from_str::<serde::de::IgnoredAny>(word).is_ok() || bare_values::replacement(word).is_some();
    is_known.then_some(word.len())
}
