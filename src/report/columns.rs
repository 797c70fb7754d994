//! The columns that name a point in CSV and JSON.

use crate::experiment::{Point, PointKey};
use crate::value::Value;

/// The `r` and `d` columns stay numbers: they hold the totals, and these hold the blocks.
pub const BLOCK_COLUMNS: [(&str, &str); 2] = [("r", "r_blocks"), ("d", "d_blocks")];

/// Those of format version 1, and a later one only where some point needs it.
pub struct PointColumns {
    keys: Vec<&'static PointKey>,
    has_blocks: bool,
}

impl PointColumns {
    pub fn of<'a>(mut points: impl Iterator<Item = &'a Point> + Clone) -> Self {
        Self { keys: PointKey::shown_for(points.clone()), has_blocks: points.any(|point| point.code.has_blocks()) }
    }

    /// The inverse of `names`.
    pub fn named(names: &[&str]) -> Option<Self> {
        let keys = names.strip_suffix(&BLOCK_COLUMNS.map(|(_, column)| column));
        let has_blocks = keys.is_some();
        Some(Self {
            keys: keys.unwrap_or(names).iter().map(|name| PointKey::named(name)).collect::<Option<_>>()?,
            has_blocks,
        })
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.keys.iter().map(|key| key.name).chain(self.block_columns().map(|(_, column)| column)).collect()
    }

    pub fn values(&self, point: &Point) -> impl Iterator<Item = (&'static str, Value)> {
        let dims = |name| if name == "r" { point.code.r } else { point.code.d };
        let own = move |key: &&PointKey| match key.name {
            name @ ("r" | "d") => (name, dims(name).total().into()),
            name => (name, (key.get)(point)),
        };
        let blocks = move |(name, column)| (column, point.code.has_blocks().then(|| dims(name)).into());
        self.keys.iter().map(own).chain(self.block_columns().map(blocks))
    }

    fn block_columns(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        BLOCK_COLUMNS.into_iter().filter(|_| self.has_blocks)
    }
}
