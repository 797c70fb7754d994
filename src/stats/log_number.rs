//! Numbers too small or too large for an `f64`, such as a failure rate of 2⁻²⁰⁰⁰.

use std::f64::consts::{LN_2, LN_10};
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, Div, Mul};

/// A number from 0 up, kept as its natural logarithm.
///
/// No operation caps its result. Where a sum or a bound stands for a probability, the caller says `capped`.
#[derive(Clone, Copy, PartialEq, PartialOrd, Debug)]
pub struct LogNumber(f64);

impl LogNumber {
    pub const ZERO: Self = Self(f64::NEG_INFINITY);
    pub const ONE: Self = Self(0.0);

    pub fn new(value: f64) -> Self {
        Self(libm::log(value))
    }

    /// `base`^`exponent`
    pub fn power(base: usize, exponent: f64) -> Self {
        Self(exponent * libm::log(base as f64))
    }

    pub fn from_log2(bits: f64) -> Self {
        Self(bits * LN_2)
    }

    /// The chance that an event of this probability happens in none of `tries` independent tries.
    pub fn never_in(probability: f64, tries: f64) -> Self {
        Self(tries * libm::log1p(-probability))
    }

    pub fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    pub fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    /// This number as a probability: itself, or 1 if it is larger.
    pub fn capped(self) -> Self {
        self.min(Self::ONE)
    }

    pub fn value(self) -> f64 {
        libm::exp(self.0)
    }

    pub fn log2(self) -> f64 {
        self.0 / LN_2
    }

    pub fn log10(self) -> f64 {
        self.0 / LN_10
    }

    /// 1 − p for a probability p. It keeps its digits for p near 1 too.
    pub fn complement(self) -> f64 {
        0.0 - libm::expm1(self.0)
    }

    /// This number less `part`, or 0 if `part` is larger.
    pub fn minus(self, part: Self) -> Self {
        if part < self { self * Self::new((part / self).complement()) } else { Self::ZERO }
    }

    /// The chance of this event or an independent one.
    pub fn or(self, other: Self) -> Self {
        (self + other * Self::new(self.complement())).capped()
    }

    /// The chance that this happens at least once in `tries` independent tries.
    pub fn in_tries(self, tries: f64) -> Self {
        if self.0 < -50.0 {
            return self * Self::new(tries);
        }
        Self::new(-libm::expm1(tries * libm::log1p(-self.value())))
    }

    /// The number as, say, `2.3e-7`, with `digits` significant digits and any exponent.
    pub fn scientific(self, digits: usize) -> String {
        if self == Self::ZERO {
            return "0".into();
        }
        let exponent = self.log10().floor();
        let scaled = format!("{:.*e}", digits - 1, libm::exp10(self.log10() - exponent));
        let (mantissa, carry) = scaled.split_once('e').expect("this format has an exponent");
        format!("{mantissa}e{}", exponent as i64 + carry.parse::<i64>().expect("an exponent is an integer"))
    }
}

/// Ten significant digits without trailing zeros, as CSV files hold it.
impl fmt::Display for LogNumber {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let text = self.scientific(10);
        match text.parse::<f64>() {
            Ok(value) if value >= 1e-4 || *self == Self::ZERO => write!(out, "{value}"),
            Ok(value) if value.is_normal() => write!(out, "{value:e}"),
            _ => out.write_str(&text),
        }
    }
}

impl Add for LogNumber {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let small = self.min(other);
        let large = self.max(other);
        if small == Self::ZERO { large } else { Self(large.0 + libm::log1p(libm::exp(small.0 - large.0))) }
    }
}

impl Sum for LogNumber {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

#[allow(clippy::suspicious_arithmetic_impl)]
impl Mul for LogNumber {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

#[allow(clippy::suspicious_arithmetic_impl)]
impl Div for LogNumber {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chances_print_at_any_size() {
        let printed = [0.0, 1.0, 0.999_999_999_99, 0.001, 2.3e-7].map(|value| LogNumber::new(value).to_string());
        assert_eq!(printed, ["0", "1", "1", "0.001", "2.3e-7"]);
        assert_eq!(LogNumber::power(2, -2000.0).scientific(3), "8.71e-603");
        assert_eq!(LogNumber::new(9.96e-5).scientific(2), "1.0e-4");
    }

    #[test]
    fn only_capped_caps() {
        let three = LogNumber::new(2.0) + LogNumber::ONE;
        assert!((three.value() - 3.0).abs() < 1e-12);
        assert!((LogNumber::power(2, 2000.0).log2() - 2000.0).abs() < 1e-9);
        assert_eq!(three.capped(), LogNumber::ONE);
    }

    #[test]
    fn chances_combine_without_underflow() {
        let tiny = LogNumber::power(2, -3000.0);
        assert!(((tiny + tiny).log2() + 2999.0).abs() < 1e-9);
        assert!((tiny.in_tries(4.0).log2() + 2998.0).abs() < 1e-9);
        assert!((LogNumber::new(0.5).or(LogNumber::new(0.5)).value() - 0.75).abs() < 1e-15);
        assert!((LogNumber::new(0.5).in_tries(3.0).value() - 0.875).abs() < 1e-15);
    }
}
