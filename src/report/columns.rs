//! The columns that describe a point in CSV and JSON: its keys, and the sizes that follow from them.

use super::format::Cell;
use crate::code::{BlockDimensions, CodeParameters};
use crate::experiment::{Point, PointKey};
use crate::value::Value;

/// The `r` and `d` columns stay numbers: they hold the totals, and these columns hold the blocks.
pub const BLOCK_COLUMNS: [(PointKey, &str); 2] = [(PointKey::R, "r_blocks"), (PointKey::D, "d_blocks")];

/// The columns of the keys that are always written, and those of other keys where some point needs them.
pub struct PointColumns {
    keys: Vec<PointKey>,
    has_blocks: bool,
}

impl PointColumns {
    pub fn of<'a>(mut points: impl Iterator<Item = &'a Point> + Clone) -> Self {
        Self { keys: PointKey::shown_for(points.clone()), has_blocks: points.any(|point| point.code.has_blocks()) }
    }

    /// Every column that any point can have.
    pub fn all() -> Self {
        Self { keys: PointKey::ALL.to_vec(), has_blocks: true }
    }

    /// The columns of a file with this header.
    pub fn named(names: &[&str]) -> Option<Self> {
        let without_blocks = names.strip_suffix(&BLOCK_COLUMNS.map(|(_, column)| column));
        let keys = without_blocks.unwrap_or(names).iter().map(|name| PointKey::named(name)).collect::<Option<_>>()?;
        Some(Self { keys, has_blocks: without_blocks.is_some() })
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.keys.iter().map(|key| key.name()).chain(self.block_columns().map(|(_, column)| column)).collect()
    }

    pub fn has(&self, key: PointKey) -> bool {
        self.keys.contains(&key)
    }

    /// For each column: the key that it belongs to, its name, and its value at `point`.
    pub fn values(&self, point: &Point) -> impl Iterator<Item = (PointKey, &'static str, Value)> {
        let total = move |&key: &PointKey| {
            let value = blocks_of(key, point).map_or_else(|| key.value(point), |blocks| blocks.total().into());
            (key, key.name(), value)
        };
        let blocks =
            move |(key, column)| (key, column, blocks_of(key, point).filter(|_| point.code.has_blocks()).into());
        self.keys.iter().map(total).chain(self.block_columns().map(blocks))
    }

    fn block_columns(&self) -> impl Iterator<Item = (PointKey, &'static str)> {
        BLOCK_COLUMNS.into_iter().filter(|_| self.has_blocks)
    }
}

/// The sizes of a code's public key and of its ciphertext, first in bits and then in whole bytes. Without a code they are empty.
pub(super) fn size_cells(code: Option<&CodeParameters>) -> [(&'static str, Cell); 4] {
    let bits = |digits: fn(&CodeParameters) -> usize| code.map(|code| digits(code) as f64 * libm::log2(code.q as f64));
    let in_bits = |bits: Option<f64>| match bits {
        Some(bits) if bits.fract() == 0.0 => Cell::Count(bits as u64),
        _ => Cell::optional(bits.map(|bits| (100.0 * bits).round() / 100.0)),
    };
    let in_bytes = |bits: Option<f64>| bits.map_or(Cell::Empty, |bits| Cell::Count((bits / 8.0).ceil() as u64));
    let key = bits(CodeParameters::key_digits);
    let ciphertext = bits(CodeParameters::ciphertext_digits);
    [
        ("key_bits", in_bits(key)),
        ("ciphertext_bits", in_bits(ciphertext)),
        ("key_bytes", in_bytes(key)),
        ("ciphertext_bytes", in_bytes(ciphertext)),
    ]
}

fn blocks_of(key: PointKey, point: &Point) -> Option<BlockDimensions> {
    match key {
        PointKey::R => Some(point.code.r),
        PointKey::D => Some(point.code.d),
        _ => None,
    }
}
