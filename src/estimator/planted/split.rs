//! The three ways in which the planted estimator splits the instances of a point.

use crate::experiment::{Point, Recover};

/// How the instances of a point are split.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Split {
    /// The point gives c, and so dim A·E = rd. The strata are the strays at that codimension, and the rest.
    AtCodimension(usize),
    /// The decoder returns (S : A), whatever dim A·E is. The strata are the strays where S = A·E, and the short syndromes.
    CompleteOrShort,
    /// The strata are the strays at each codimension given dim A·E = rd, and one for the degenerate products.
    EveryCodimension,
}

impl Split {
    pub fn of(point: &Point) -> Self {
        match point.code.c {
            Some(c) => Self::AtCodimension(c),
            None if point.settings.decoder.about().returns_whole_colon && point.recover == Recover::Support => {
                Self::CompleteOrShort
            }
            None => Self::EveryCodimension,
        }
    }
}
