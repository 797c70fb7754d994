//! A choice of decoder, and its options.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::Kind;
use crate::algebra::{Cost, Draw, UnitCosts};
use crate::keyword::{advice, normalize};

/// The options of every decoder. One that is left out is `None`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Serialize, Deserialize)]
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
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Serialize, Deserialize)]
pub struct Settings {
    pub decoder: Kind,
    #[serde(flatten)]
    pub options: Options,
}

impl Settings {
    pub fn new(decoder: Kind, given: Options, size: &Size) -> Self {
        Self { decoder, options: (decoder.about().resolve)(given, size) }
    }

    pub fn cost(&self, size: &Size) -> Cost {
        (self.decoder.about().cost)(self, size)
    }

    pub fn max_steps(&self) -> u64 {
        self.options.max_steps.unwrap_or(u64::MAX)
    }
}

/// The dimensions of a problem, with c the codimension of its syndrome space.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub q: usize,
    pub m: usize,
    pub r: usize,
    pub d: usize,
    pub c: usize,
}

impl Size {
    pub(super) fn unit_costs(&self) -> UnitCosts {
        UnitCosts::of(self.q, self.m)
    }

    /// The seconds that it takes to turn to another S.
    pub(super) fn setup_seconds(&self) -> f64 {
        2.0 * self.unit_costs().elimination
    }

    /// The seconds for one more colon space (S : V), given that of a hyperplane of V. V has dimension `dim`.
    pub(super) fn colon_seconds(&self, dim: usize) -> f64 {
        let within = self.stray_exponent(dim - 1).max(self.r as i64).min((self.r * self.d).min(self.m) as i64);
        1e-7 + (3 * within + 2) as f64 * self.m as f64 * self.unit_costs().addition
    }

    /// The seconds for (S : A), from the start.
    pub(super) fn whole_colon_seconds(&self) -> f64 {
        self.setup_seconds() + (1..=self.d).map(|dim| self.colon_seconds(dim)).sum::<f64>()
    }

    /// q^`exponent`
    pub(super) fn power(&self, exponent: i64) -> f64 {
        libm::pow(self.q as f64, exponent as f64)
    }

    /// log_q of how many elements of the field fall into (S : V) by chance, for V of dimension `dim`.
    pub(super) fn stray_exponent(&self, dim: usize) -> i64 {
        let [m, r, d, c, dim] = [self.m, self.r, self.d, self.c, dim].map(|value| value as i64);
        m - dim * (m - r * d + c)
    }

    /// The same for the elements of E alone.
    pub(super) fn genuine_exponent(&self, dim: usize) -> i64 {
        self.r as i64 - (dim * self.c) as i64
    }
}

impl Kind {
    pub fn name(self) -> &'static str {
        self.about().name
    }

    pub fn names() -> Vec<&'static str> {
        Self::ALL.iter().map(|kind| kind.name()).collect()
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl FromStr for Kind {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        let name = normalize(word);
        let found = Self::ALL.iter().find(|kind| kind.name() == name || kind.about().alias == Some(&name));
        found.copied().ok_or_else(|| format!("is unknown; {}", advice(word, &Self::names())))
    }
}

impl Serialize for Kind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Kind {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        name.parse().map_err(|reason| de::Error::custom(format!("the decoder `{name}` {reason}")))
    }
}
