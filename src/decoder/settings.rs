//! A choice of decoder, and its options.

use std::fmt;

use super::{Guarantee, Kind, ProblemSize, Rounds};
use crate::algebra::Draw;
use crate::cost::Cost;
use crate::error::excerpt;
use crate::keyword::{advice, intern, normalize};

/// The options of every decoder. One that is left out is `None`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Options {
    pub t: Option<usize>,
    pub draw: Option<Draw>,
    pub filter: Option<bool>,
    pub max_steps: Option<u64>,
}

impl Options {
    pub const MAX_T: usize = 1 << 16;
    pub const MAX_STEPS: u64 = 1_000_000_000;
}

/// A decoder with exactly the options that it uses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Settings {
    pub decoder: Kind,
    pub options: Options,
}

impl Settings {
    pub fn new(decoder: Kind, given: Options, size: &ProblemSize) -> Self {
        Self { decoder, options: (decoder.about().resolve)(given, size) }
    }

    pub fn cost(&self, size: &ProblemSize) -> Cost {
        (self.decoder.about().cost)(self, size)
    }

    pub fn guarantee(&self, size: &ProblemSize) -> Guarantee {
        (self.decoder.about().guarantee)(self, size)
    }

    pub fn rounds(&self, size: &ProblemSize) -> Option<Rounds> {
        (self.decoder.about().rounds)(self, size)
    }

    pub fn max_steps(&self) -> u64 {
        self.options.max_steps.unwrap_or(u64::MAX)
    }
}

impl Kind {
    pub fn name(self) -> &'static str {
        if let Self::External(name) = self { name } else { self.about().name }
    }

    pub fn is_external(self) -> bool {
        matches!(self, Self::External(_))
    }

    pub fn built_in_names() -> Vec<&'static str> {
        Self::BUILT_IN.iter().map(|kind| kind.name()).collect()
    }

    /// Finds a decoder among `externals` and the built-in ones.
    pub fn parse(word: &str, externals: &[&'static str]) -> Result<Self, String> {
        let name = normalize(word);
        let mut kinds = externals.iter().copied().map(Self::External).chain(Self::BUILT_IN.iter().copied());
        kinds.find(|kind| normalize(kind.name()) == name || kind.about().alias == Some(&name)).ok_or_else(|| {
            let advice = advice(word, &[externals, &Self::built_in_names()].concat());
            let name = excerpt(word.trim());
            format!("is unknown; {advice}. For a program of your own, add --external {name}=COMMAND")
        })
    }

    /// Checks the name of an external decoder, which then needs quoting nowhere.
    pub fn external_name(name: &str) -> Result<&'static str, String> {
        const MAX_LETTERS: usize = 32;
        let is_plain = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
        if !is_plain || name.len() > MAX_LETTERS {
            return Err(format!("start a name with a letter, and use at most {MAX_LETTERS} letters, digits, - and _"));
        }
        Ok(intern(name))
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}
