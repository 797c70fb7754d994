//! Rough costs of the algebra, from which hopeless work is refused before it starts.
//!
//! They are fixed numbers, never measured at run time, so that every machine refuses the same points.

use std::ops::Add;

use crate::algebra::prime_power;
use crate::number::grouped;

/// Seconds for the small steps that take the same in every field.
pub const HASH_LOOKUP: f64 = 1e-8;
pub const HASH_INSERTION: f64 = 2e-8;
/// Seconds for an insertion into a table that is too large for the caches.
pub const COLD_HASH_INSERTION: f64 = 5e-8;
/// Seconds to set up any elimination, however small.
pub const ELIMINATION_SETUP: f64 = 1e-7;
pub const RANDOM_BYTE: f64 = 3e-9;
/// Seconds to find a pivot, or a digit's multiples.
pub const ROW_STEP: f64 = 5e-9;
const CARRYLESS_PRODUCT: f64 = 5e-9;
/// Seconds to add one byte of a vector: for each bit of a binary digit, in a prime field, and through tables.
const BINARY_BYTE: f64 = 0.03e-9;
const PRIME_BYTE: f64 = 0.06e-9;
const TABLE_BYTE: f64 = 0.6e-9;
const SHIFT_BY_X: f64 = 4e-9;

/// What some work takes on one core. docs/performance.md says how near the estimates come.
#[derive(Clone, Copy, Default, Debug)]
pub struct Cost {
    pub seconds: f64,
    pub bytes: f64,
}

impl Cost {
    const MAX_SECONDS: f64 = 120.0;
    const MAX_BYTES: f64 = (1u64 << 30) as f64;

    pub fn time(seconds: f64) -> Self {
        Self { seconds, bytes: 0.0 }
    }

    pub fn max(self, other: Self) -> Self {
        Self { seconds: self.seconds.max(other.seconds), bytes: self.bytes.max(other.bytes) }
    }

    /// Words for how far past the limits this cost is, or `None` if it is within them.
    pub fn excess(&self) -> Option<String> {
        if self.bytes > Self::MAX_BYTES {
            Some(format!("about {} GiB of memory (the limit is 1)", rounded_up(self.bytes / Self::MAX_BYTES)))
        } else if self.seconds > Self::MAX_SECONDS {
            Some(format!("about {} seconds (the limit is {})", rounded_up(self.seconds), Self::MAX_SECONDS))
        } else {
            None
        }
    }
}

/// An amount above 1 to two digits, and never less than it is.
fn rounded_up(amount: f64) -> String {
    let unit = libm::exp10(libm::log10(amount).floor() - 1.0);
    match (amount / unit).ceil() * unit {
        rounded @ ..10.0 => format!("{rounded:.1}"),
        rounded @ ..1e7 => grouped(rounded.round() as u64),
        rounded if rounded.is_finite() => format!("{rounded:.1e}"),
        _ => format!("{:.0e}", f64::MAX),
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { seconds: self.seconds + other.seconds, bytes: self.bytes + other.bytes }
    }
}

/// The seconds that each operation takes in one field, and the sizes of its values.
#[derive(Clone, Copy)]
pub struct UnitCosts {
    /// Adding a multiple of one element to another.
    pub addition: f64,
    /// One product by itself.
    pub product: f64,
    /// One of many products by the same factor, with its reduction modulo a subspace.
    pub shared_product: f64,
    /// Reducing m rows.
    pub elimination: f64,
    pub element_bytes: f64,
    pub digit_bytes: f64,
}

impl UnitCosts {
    pub fn of(q: usize, m: usize) -> Self {
        let (p, e) = prime_power(q).expect("q is a prime power");
        let element_bytes = match (q, m) {
            (2, _) => m.next_power_of_two().max(64) / 8,
            (_, ..=64) => m.next_power_of_two().max(32),
            _ => 256,
        } as f64;
        let seconds_per_byte = match (p, e) {
            (2, _) => BINARY_BYTE * e as f64,
            (_, 1) => PRIME_BYTE,
            _ => TABLE_BYTE,
        };
        let addition = element_bytes * seconds_per_byte;
        let words = element_bytes / 8.0;
        let m = m as f64;
        Self {
            addition,
            product: if q == 2 { CARRYLESS_PRODUCT * words * words } else { 2.0 * m * (addition + SHIFT_BY_X) },
            shared_product: if q == 2 { CARRYLESS_PRODUCT * words } else { m * addition },
            elimination: ELIMINATION_SETUP + m * m * addition,
            element_bytes,
            digit_bytes: if q == 2 { 0.125 } else { 1.0 },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_excess_reads_as_more_than_its_limit() {
        let excess = |seconds| Cost::time(seconds).excess();
        assert_eq!(excess(120.0), None);
        assert_eq!(excess(120.1).unwrap(), "about 130 seconds (the limit is 120)");
        assert_eq!(excess(8012.0).unwrap(), "about 8,100 seconds (the limit is 120)");
        assert_eq!(Cost { seconds: 0.0, bytes: 1.08e9 }.excess().unwrap(), "about 1.1 GiB of memory (the limit is 1)");
    }
}
