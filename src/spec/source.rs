//! Reading a file as people save it. Every encoding and line end is dealt with here, and nowhere else.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::bare_values;
use crate::error::BadInput;

const MAX_INSTANCE_BYTES: u64 = 64 << 20;
/// The limit on a file with an instance on each line.
const MAX_INSTANCE_LIST_BYTES: u64 = 2048 << 20;

pub struct Source {
    /// The file's name in messages.
    pub label: String,
    pub stem: Option<String>,
    pub text: String,
    pub is_json: bool,
    /// How many lines of its file come before the text.
    pub lines_before: usize,
}

impl Source {
    /// Reads `path`, or standard input for `-`.
    pub fn read(path: &Path, max_bytes: u64) -> Result<Self, BadInput> {
        Self::read_up_to(path, max_bytes, |_| max_bytes)
    }

    /// Reads one instance, or many.
    pub fn read_instances(path: &Path) -> Result<Self, BadInput> {
        let limit =
            |start: &[u8]| if starts_with_whole_line(start) { MAX_INSTANCE_LIST_BYTES } else { MAX_INSTANCE_BYTES };
        Self::read_up_to(path, MAX_INSTANCE_BYTES, limit)
    }

    /// Reads a file whose limit on size depends on its first bytes.
    fn read_up_to(path: &Path, first_bytes: u64, limit: impl Fn(&[u8]) -> u64) -> Result<Self, BadInput> {
        let is_stdin = path == Path::new("-");
        let label = if is_stdin { "standard input".into() } else { path.display().to_string() };
        let mut bytes = Vec::new();
        let mut read = || {
            let mut input: Box<dyn Read> = if is_stdin { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
            let is_whole = input.by_ref().take(first_bytes + 1).read_to_end(&mut bytes)? as u64 <= first_bytes;
            let max_bytes = if is_whole { first_bytes } else { limit(&bytes) };
            input.take(max_bytes - first_bytes).read_to_end(&mut bytes).map(|_| max_bytes)
        };
        let max_bytes = read().map_err(|error| BadInput(format!("cannot read {label}: {error}; check the path")))?;
        if bytes.len() as u64 > max_bytes {
            return Err(BadInput(format!(
                "{label} is larger than the limit of {} MiB; make it smaller",
                max_bytes >> 20
            )));
        }
        let stem = path.file_stem().filter(|_| !is_stdin).map(|stem| stem.to_string_lossy().into_owned());
        Ok(Self { stem, ..Self::from_bytes(&label, bytes) })
    }

    /// Each line with its index, if the text is several lines that start with a whole JSON object.
    pub fn instance_lines(&self) -> Vec<(usize, &str)> {
        let lines = self.text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty());
        let is_list = lines.clone().nth(1).is_some() && starts_with_whole_line(self.text.as_bytes());
        if is_list { lines.collect() } else { Vec::new() }
    }

    /// One line from `instance_lines`, as a source by itself.
    pub fn of_line(&self, &(lines_before, line): &(usize, &str)) -> Self {
        Self { label: self.label.clone(), stem: None, text: line.into(), is_json: true, lines_before }
    }

    pub fn from_bytes(label: &str, bytes: Vec<u8>) -> Self {
        let text = decode_text(bytes);
        // The content decides, since extensions get lost and mislead. No TOML spec starts like this.
        let is_json = match text.as_bytes().trim_ascii_start() {
            [b'{' | b'/', ..] => true,
            [b'[', rest @ ..] => matches!(rest.trim_ascii_start(), [b'{' | b']' | b'0'..=b'9', ..]),
            _ => false,
        };
        let text = if is_json { blank_comments(text) } else { bare_values::mend(&text) };
        Self { label: label.into(), stem: None, text, is_json, lines_before: 0 }
    }

    pub fn line_at(&self, offset: usize) -> usize {
        1 + self.lines_before
            + self.text.as_bytes()[..offset.min(self.text.len())].iter().filter(|&&byte| byte == b'\n').count()
    }

    pub fn error(&self, offset: usize, message: impl Display) -> BadInput {
        BadInput(format!("{}:{}: {message}", self.label, self.line_at(offset)))
    }
}

/// Whether the first line is a whole JSON object. An instance has no object within it.
fn starts_with_whole_line(text: &[u8]) -> bool {
    let line = text.trim_ascii_start().split(|&byte| byte == b'\n').next().unwrap_or_default();
    line.starts_with(b"{") && line.trim_ascii_end().ends_with(b"}")
}

/// The text of a file in any encoding, with plain line ends and spaces.
pub fn decode_text(bytes: Vec<u8>) -> String {
    tidy(decode(bytes))
}

/// The bytes as text. Those of a legacy code page become U+FFFD, which is harmless in a comment and refused in a value.
fn decode(mut bytes: Vec<u8>) -> String {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    match bytes[..] {
        [0xfe, 0xff, ref text @ ..] | ref text @ [0, 1..=255, ..] => return utf16(text, u16::from_be_bytes),
        [0xff, 0xfe, ref text @ ..] | ref text @ [1..=255, 0, ..] => return utf16(text, u16::from_le_bytes),
        [0xef, 0xbb, 0xbf, ..] => drop(bytes.drain(..3)),
        _ => {}
    }
    String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

/// Mends old Mac line ends, no-break spaces and the fence around code copied from Markdown.
fn tidy(mut text: String) -> String {
    for (from, to) in [("\r\n", "\n"), ("\r", "\n"), ("\u{a0}", " ")] {
        if text.contains(from) {
            text = text.replace(from, to);
        }
    }
    if !text.contains('`') {
        return text;
    }
    text.split_inclusive('\n').map(|line| if line.starts_with("```") { "\n" } else { line }).collect()
}

/// Replaces comments, which people write and JSON forbids, by spaces. No line moves.
fn blank_comments(text: String) -> String {
    if !text.contains('/') {
        return text;
    }
    let mut blanked = String::with_capacity(text.len());
    let mut rest = &*text;
    while let Some(start) = rest.find(['/', '"']) {
        let token = &rest[start..];
        let comment_length = match token.get(..2) {
            Some("//") => Some(token.find('\n').unwrap_or(token.len())),
            Some("/*") => match token[2..].find("*/") {
                Some(length) => Some(length + 4),
                None => break,
            },
            _ => None,
        };
        let kept_length = if token.starts_with('"') { bare_values::string_length(token, '"') } else { None };
        let length = comment_length.or(kept_length).unwrap_or(1);
        blanked += &rest[..start];
        blanked.extend(token[..length].chars().map(|c| if comment_length.is_some() && c != '\n' { ' ' } else { c }));
        rest = &token[length..];
    }
    blanked + rest
}
