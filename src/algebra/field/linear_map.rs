//! Linear maps on a field, and the problems of restricting spaces to their kernels.

use std::ops::Range;

/// A linear map on a field that is applied often enough to be worth preparing.
pub struct LinearMap<E> {
    /// The images of 1, x, …, x^(m−1). `Field::compile` follows every change.
    pub rows: Vec<E>,
    /// The map in whatever form the back end applies fastest.
    pub tables: Vec<E>,
    /// For a narrow map, a table for each byte above the `kept_bits`.
    pub byte_tables: Vec<[u64; 256]>,
    /// How many low bits of an element the map leaves as they are.
    pub kept_bits: usize,
    /// How many bits the widest image has.
    pub image_bits: usize,
    /// Whether no image goes past the first word, so that the kernels for such maps apply.
    pub is_narrow: bool,
}

impl<E> Default for LinearMap<E> {
    fn default() -> Self {
        Self {
            rows: Vec::new(),
            tables: Vec::new(),
            byte_tables: Vec::new(),
            kept_bits: 0,
            image_bits: 0,
            is_narrow: false,
        }
    }
}

/// The problems of one call of `Field::restrict`, as two lists of equal length.
pub struct Restrictions<E> {
    pub factors: Vec<E>,
    /// The place of each space's basis. `Field::restrict` replaces it by the place of the kernel's basis.
    pub spaces: Vec<Extent>,
}

/// A range that is small and `Copy`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Extent {
    start: u32,
    end: u32,
}

impl Extent {
    #[inline]
    pub fn new(range: Range<usize>) -> Self {
        // An empty range lies at 0, where it fits any list.
        let start = if range.is_empty() { 0 } else { range.start as u32 };
        Self { start, end: start + range.len() as u32 }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}
