//! Reading a file as people save it. Every encoding and line end is dealt with here, and nowhere else.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::json::blank_extensions;
use crate::error::BadInput;

pub struct Source {
    /// The file's name in messages.
    pub label: String,
    pub stem: Option<String>,
    pub text: String,
    pub is_json: bool,
}

impl Source {
    /// Reads `path`, or standard input for `-`.
    pub fn read(path: &Path, max_bytes: u64) -> Result<Self, BadInput> {
        let is_stdin = path == Path::new("-");
        let label = if is_stdin { "standard input".into() } else { path.display().to_string() };
        let mut bytes = Vec::new();
        let read = if is_stdin {
            io::stdin().take(max_bytes + 1).read_to_end(&mut bytes)
        } else {
            File::open(path).and_then(|file| file.take(max_bytes + 1).read_to_end(&mut bytes))
        };
        read.map_err(|error| BadInput(format!("cannot read {label}: {error}; check the path")))?;
        if bytes.len() as u64 > max_bytes {
            return Err(BadInput(format!(
                "{label} is larger than the limit of {} MiB; make it smaller",
                max_bytes >> 20
            )));
        }
        let stem = path.file_stem().filter(|_| !is_stdin).map(|stem| stem.to_string_lossy().into_owned());
        Ok(Self { stem, ..Self::from_bytes(&label, bytes) })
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
        let text = String::from_utf8(bytes).expect("only whole characters were blanked");
        Self { label: label.into(), stem: None, text, is_json }
    }

    pub fn line_at(&self, offset: usize) -> usize {
        1 + self.text.as_bytes()[..offset.min(self.text.len())].iter().filter(|&&byte| byte == b'\n').count()
    }

    pub fn error(&self, offset: usize, message: impl Display) -> BadInput {
        BadInput(format!("{}:{}: {message}", self.label, self.line_at(offset)))
    }
}

/// Bytes of a legacy code page become U+FFFD, which is harmless in a comment and refused in a value.
fn decode(mut bytes: Vec<u8>) -> String {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or(match bytes[..] {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    bytes.drain(..mark);
    if encoding != UTF_8 {
        return encoding.decode_without_bom_handling(&bytes).0.into_owned();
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
