//! Reading a file as people save it. Every encoding and line end is dealt with here, and nowhere else.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::bare_values;
use super::json::blank_extensions;
use crate::error::BadInput;

const MAX_INSTANCE_BYTES: u64 = 64 << 20;
/// For a file with an instance on each line.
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

    /// The limit on the file's size may depend on its first bytes.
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

    /// Each line by itself, if the text is several lines that start with a whole JSON object.
    pub fn split_lines(&self) -> Option<impl Iterator<Item = Self>> {
        let lines = self.text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty());
        let is_list = lines.clone().nth(1).is_some() && starts_with_whole_line(self.text.as_bytes());
        let source = |(lines_before, line): (usize, &str)| Self {
            label: self.label.clone(),
            stem: None,
            text: line.into(),
            is_json: true,
            lines_before,
        };
        is_list.then(|| lines.map(source))
    }

    pub fn from_bytes(label: &str, bytes: Vec<u8>) -> Self {
        let mut bytes = decode(bytes).into_bytes();
        tidy(&mut bytes);
        // The content decides, since extensions get lost and mislead. No TOML spec starts like this.
        let is_json = match bytes.trim_ascii_start() {
            [b'{' | b'/', ..] => true,
            [b'[', rest @ ..] => matches!(rest.trim_ascii_start(), [b'{' | b']' | b'0'..=b'9', ..]),
            _ => false,
        };
        if is_json {
            blank_extensions(&mut bytes);
        }
        let text = bare_values::mend(str::from_utf8(&bytes).expect("only whole characters were blanked"));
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

fn starts_with_whole_line(text: &[u8]) -> bool {
    let line = text.trim_ascii_start().split(|&byte| byte == b'\n').next().unwrap_or_default();
    line.starts_with(b"{") && serde_json::from_slice::<serde::de::IgnoredAny>(line).is_ok()
}

/// Bytes of a legacy code page become U+FFFD, which is harmless in a comment and refused in a value.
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

/// Mends, in place, old Mac line ends, no-break spaces and the fence around code copied from Markdown.
fn tidy(bytes: &mut [u8]) {
    for index in 0..bytes.len() {
        match bytes[index..] {
            [b'\r', b'\n', ..] => {}
            [b'\r', ..] => bytes[index] = b'\n',
            [0xc2, 0xa0, ..] => bytes[index..index + 2].fill(b' '),
            _ => {}
        }
    }
    bytes.split_mut(|&byte| byte == b'\n').filter(|line| line.starts_with(b"```")).for_each(|line| line.fill(b' '));
}
