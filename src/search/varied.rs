//! The keys that a search varies, and the walk that goes with them.

use crate::experiment::{KeySet, Point, PointKey};
use crate::keyword::{keyword_enum, normalize};
use crate::value::Value;

keyword_enum! {
    /// The order in which candidates are judged.
    pub enum Walk {
        /// One key, from its smallest value up.
        Line = "line",
        /// m and a length, for the pairs that no other beats in both.
        Grid = "grid",
        /// Any keys, in order of key size and then of ciphertext size.
        BySize = "by-size",
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Varied {
    pub keys: KeySet,
    pub walk: Walk,
}

impl Varied {
    /// The keys that can vary, in the order of their columns.
    pub const KEYS: [PointKey; 6] =
        [PointKey::M, PointKey::N, PointKey::K, PointKey::R, PointKey::D, PointKey::Syndromes];

    /// Reads a list such as `m,k`.
    pub fn parse_keys(text: &str) -> Result<KeySet, &'static str> {
        let key = |word: &str| PointKey::named(&normalize(word)).filter(|key| Self::KEYS.contains(key));
        text.split(',')
            .map(key)
            .collect::<Option<_>>()
            .ok_or("write one or more of m, n, k, r, d and syndromes, such as m,k")
    }

    /// A search that has to resist attacks always goes by size.
    pub fn new(keys: KeySet, has_attacks: bool) -> Self {
        use PointKey::{K, M, N, Syndromes};
        let walk = match keys.iter().collect::<Vec<_>>()[..] {
            _ if has_attacks => Walk::BySize,
            [M | N | K | Syndromes] => Walk::Line,
            [M, N | K] => Walk::Grid,
            _ => Walk::BySize,
        };
        Self { keys, walk }
    }

    /// Whether an ideal code keeps its rate, so that its k follows its n.
    pub fn keeps_ideal_rate(&self) -> bool {
        self.keys.contains(PointKey::N) && !self.keys.contains(PointKey::K)
    }

    pub fn values(&self, point: &Point) -> Vec<Value> {
        self.keys.iter().map(|key| key.value(point)).collect()
    }

    /// The point's values of the keys that vary, such as `m = 83, k = 191`.
    pub fn describe(&self, point: &Point) -> String {
        self.keys.iter().map(|key| format!("{key} = {}", key.value(point))).collect::<Vec<_>>().join(", ")
    }

    /// Such as `m, k and r`.
    pub fn names(&self) -> String {
        match &self.keys.iter().map(PointKey::name).collect::<Vec<_>>()[..] {
            [earlier @ .., last] if !earlier.is_empty() => format!("{} and {last}", earlier.join(", ")),
            only => only.concat(),
        }
    }
}
