//! The parameters that fix the law of an instance.

use serde::{Deserialize, Serialize};

use crate::algebra::{Cost, UnitCosts};
use crate::keyword::keyword_enum;

keyword_enum! {
    /// Two ways to draw the same law.
    pub enum Sampler {
        /// Builds H and e, and redraws H until the condition holds.
        Code = "code",
        /// Draws the syndrome straight from A·E.
        Syndrome = "syndrome",
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Serialize, Deserialize)]
pub struct Shape {
    pub q: usize,
    pub m: usize,
    pub r: usize,
    pub d: usize,
    /// With it, instances have dim A·E = rd and dim S = rd − c. Without it, nothing is assumed.
    pub c: Option<usize>,
    pub n: usize,
    pub k: usize,
    pub sampler: Sampler,
}

impl Shape {
    pub fn rd(&self) -> usize {
        self.r * self.d
    }

    /// The length of the syndrome, n − k.
    pub fn checks(&self) -> usize {
        self.n - self.k
    }

    /// Whether n is the rd − c + k that it defaults to.
    pub fn has_default_length(&self) -> bool {
        self.c.is_some_and(|c| self.checks() + c == self.rd())
    }

    /// The cost of drawing H once and taking its syndrome.
    pub fn parity_check_cost(&self) -> Cost {
        let unit = UnitCosts::of(self.q, self.m);
        let digits = (self.checks() * self.n * self.d) as f64;
        Cost { seconds: digits * (unit.addition + 3e-9 * unit.digit_bytes), bytes: digits * unit.digit_bytes }
    }

    /// The cost of writing H out and drawing a codeword.
    pub fn transmission_cost(&self) -> Cost {
        let unit = UnitCosts::of(self.q, self.m);
        let (checks, entries) = (self.checks() as f64, (self.checks() * self.n) as f64);
        let seconds = checks * (entries * unit.product / 2.0 + 2.0 * unit.elimination);
        self.parity_check_cost() + Cost { seconds, bytes: 2.0 * entries * unit.element_bytes }
    }
}
