//! A rate that someone states, with all its digits.

use std::fmt;

use num_bigint::BigUint;

use super::LogNumber;
use crate::keyword::normalize;
use crate::number::ungrouped;

/// A success rate and its failure rate. Each keeps its digits where the other rounds to 1.
#[derive(Clone, PartialEq, Debug)]
pub struct Rate {
    pub success: f64,
    pub failure: LogNumber,
    /// Whether the failure rate is the one that was stated.
    pub is_of_failure: bool,
    /// The stated number.
    pub text: String,
}

impl Rate {
    /// Reads a success rate such as `0.999` or `99.9%`.
    pub fn of_success(text: &str) -> Option<Self> {
        let Decimal { digits, places } = Decimal::parse(text)?;
        let failure = Decimal { digits: BigUint::from(10u8).pow(places) - &digits, places }.chance();
        let padded = format!("{:0>width$}", digits.to_string(), width = places as usize + 1);
        let text = format!("{}.{}", &padded[..1], &padded[1..]).trim_end_matches('0').trim_end_matches('.').to_string();
        Some(Self { success: text.parse().ok()?, failure, is_of_failure: false, text })
    }

    /// Reads a failure rate such as `1.2e-3`, `0.1%` or `2^-128`.
    pub fn of_failure(text: &str) -> Option<Self> {
        let text = ungrouped(text).replace("**", "^").replace('−', "-");
        let failure = match text.split_once('^') {
            Some((base, exponent)) => {
                let exponent: f64 = exponent.trim_matches(['{', '}', '(', ')']).parse().ok()?;
                let base = base.parse::<u16>().ok().filter(|&base| base > 1)?;
                (-1e6..=0.0).contains(&exponent).then(|| LogNumber::power(base.into(), exponent))?
            }
            None => Decimal::parse(&text)?.chance(),
        };
        Some(Self { success: failure.complement(), failure, is_of_failure: true, text })
    }

    /// Reads `2^-128` or `<= 1e-9`, which can only have been meant as failure rates.
    pub fn of_unnamed_failure(text: &str) -> Option<Self> {
        Self::of_failure(text.trim().trim_start_matches(['<', '=', '≤']))
    }

    /// A notice, if this is a success rate so low that a failure rate was probably meant. `relation` would say that.
    pub fn doubt(&self, key: &str, relation: &str) -> Option<String> {
        const TINY_SUCCESS_RATE: f64 = 0.1;
        (!self.is_of_failure && self.success > 0.0 && self.success < TINY_SUCCESS_RATE).then(|| {
            format!("{key} {self} is a success rate; for a failure rate, write {key} 'failure {relation} {self}'")
        })
    }

    /// Reads `failure <= X`, `failure = X`, `>= X` or `X`, and tells whether it is a bound. The last two are
    /// success rates.
    pub fn parse_statement(text: &str) -> Option<(Self, bool)> {
        let (subject, rest) = text.trim().split_at(text.trim().find(|c: char| "<>=≤≥".contains(c)).unwrap_or(0));
        let (relation, number) = rest.split_at(rest.find(|c: char| !"<>=≤≥".contains(c))?);
        match (normalize(subject).trim_end_matches("-rate"), relation) {
            ("failure" | "failures" | "dfr", "<=" | "≤" | "<") => Some((Self::of_failure(number)?, true)),
            ("failure" | "failures" | "dfr", "=" | "==") => Some((Self::of_failure(number)?, false)),
            ("" | "success", ">=" | "≥") => Some((Self::of_success(number)?, true)),
            ("", "") | ("success", "=" | "==") => Some((Self::of_success(number)?, false)),
            _ => None,
        }
    }
}

impl fmt::Display for Rate {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.text)
    }
}

/// The fraction digits / 10^places, from 0 to 1.
struct Decimal {
    digits: BigUint,
    places: u32,
}

impl Decimal {
    const MAX_PLACES: i64 = 5000;

    fn parse(text: &str) -> Option<Self> {
        let text = ungrouped(text).to_ascii_lowercase();
        let (text, percent_places) = text.strip_suffix('%').map_or((&*text, 0), |percent| (percent, 2));
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let places = fraction.len() as i64 + percent_places - i64::from(exponent.parse::<i32>().ok()?);
        if !(0..=Self::MAX_PLACES).contains(&places) || whole.len() as i64 > Self::MAX_PLACES {
            return None;
        }
        if fraction.starts_with('+') {
            return None;
        }
        let digits = BigUint::parse_bytes(format!("{whole}{fraction}").as_bytes(), 10)?;
        let places = places as u32;
        (digits <= BigUint::from(10u8).pow(places)).then_some(Self { digits, places })
    }

    fn chance(&self) -> LogNumber {
        let digits = self.digits.to_string();
        let scaled = |exponent: i64| format!("0.{digits}e{exponent}").parse::<f64>().expect("this is a number");
        let exponent = digits.len() as i64 - i64::from(self.places);
        if scaled(exponent).is_normal() {
            LogNumber::new(scaled(exponent))
        } else {
            LogNumber::new(scaled(0)) * LogNumber::power(10, exponent as f64)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_keeps_all_its_digits() {
        for (text, shown, log10_failure, is_bound) in [
            ("99.9%", "0.999", -3.0, false),
            ("0", "0", 0.0, false),
            (">= 0.99999999999999999999", "0.99999999999999999999", -20.0, true),
            ("failure <= 2^-128", "2^-128", -128.0 * std::f64::consts::LOG10_2, true),
            ("Failure rate ≤ 10**(-9)", "10^(-9)", -9.0, true),
            ("failure = 1e-400", "1e-400", -400.0, false),
            (">= 0.999_9", "0.9999", -4.0, true),
            ("0.999 99", "0.99999", -5.0, false),
            ("failure <= 0.000_000_1", "0.0000001", -7.0, true),
            ("failure <= 10^-1_0", "10^-10", -10.0, true),
            ("99.99_9%", "0.99999", -5.0, false),
            ("failure=0.1%", "0.1%", -3.0, false),
        ] {
            let (rate, bound) = Rate::parse_statement(text).unwrap();
            assert_eq!((&*rate.text, bound), (shown, is_bound));
            assert!((rate.failure.log10() - log10_failure).abs() < 1e-9, "{text}");
        }
        assert_eq!(Rate::of_success("1.0").map(|rate| (rate.failure, rate.text)), Some((LogNumber::ZERO, "1".into())));
        for text in ["1.5", "nan", "", "<= 2^-128", "2^-128", "failure >= 0.1", "failure <= 2^128", "failure = 2^nan"] {
            assert_eq!(Rate::parse_statement(text), None, "{text}");
        }
    }
}
