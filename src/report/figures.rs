//! How rates are written for people. A bound is always rounded outwards, so that what is printed still holds.

use crate::stats::LogNumber;

/// How a figure is cut to its printed digits.
type Rounding = fn(f64) -> f64;

/// A way to write rates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// A decimal, such as `0.250` or `2.3e-7`.
    Decimal,
    /// A power of two, such as `2^-26.4`.
    PowerOfTwo,
}

impl Notation {
    pub fn estimate(self, rate: LogNumber) -> String {
        self.write(rate, f64::round)
    }

    pub fn upper_bound(self, bound: LogNumber) -> String {
        self.write(bound, f64::ceil)
    }

    fn write(self, rate: LogNumber, round: Rounding) -> String {
        match self {
            Self::Decimal => rounded_decimal(rate, 2, round),
            Self::PowerOfTwo => rounded_power(rate, round),
        }
    }
}

/// From 0.1 on it has three decimals, and below that so many significant `digits`.
fn rounded_decimal(rate: LogNumber, digits: usize, round: Rounding) -> String {
    if rate == LogNumber::ONE {
        return "1".into();
    } else if rate == LogNumber::ZERO {
        return "0".into();
    } else if rate.value() >= 0.1 {
        let thousandths = round(1000.0 * rate.value());
        return if thousandths == 1000.0 { ">0.999".into() } else { format!("{:.3}", thousandths / 1000.0) };
    }
    let unit = LogNumber::power(10, rate.log10().floor() - (digits - 1) as f64);
    (LogNumber::new(round((rate / unit).value())) * unit).scientific(digits)
}

fn rounded_power(rate: LogNumber, round: Rounding) -> String {
    // Adding zero turns the −0 of a rate just below 1 into 0.
    if rate == LogNumber::ZERO { "0".into() } else { format!("2^{:.1}", round(10.0 * rate.log2()) / 10.0 + 0.0) }
}

pub fn power_of_two(rate: LogNumber) -> String {
    rounded_power(rate, f64::round)
}

pub fn power_at_least(bound: LogNumber) -> String {
    rounded_power(bound, f64::floor)
}

pub fn power_at_most(bound: LogNumber) -> String {
    rounded_power(bound, f64::ceil)
}

/// Such as `≤ 2^-128.7`.
pub fn as_bound(bound: LogNumber) -> String {
    format!("≤ {}", power_at_most(bound))
}

/// Such as `2.3e-7 = 2^-22.1`.
pub fn both_ways(rate: LogNumber) -> String {
    if rate == LogNumber::ZERO {
        "0".into()
    } else {
        format!("{} = {}", Notation::Decimal.estimate(rate), power_of_two(rate))
    }
}

pub fn decimal_range([low, high]: [LogNumber; 2]) -> String {
    format!("{} – {}", rounded_decimal(low, 3, f64::floor), rounded_decimal(high, 3, f64::ceil))
}

pub fn power_range([low, high]: [LogNumber; 2]) -> String {
    format!("{} – {}", power_at_least(low), power_at_most(high))
}

/// The rate as a percentage. A rate just short of 0% or 100% is never rounded onto it.
pub fn percent(rate: f64, decimals: usize) -> String {
    let shown = 100.0 * rate;
    let unit = 0.1f64.powi(decimals as i32);
    match shown {
        0.0 | 100.0 => format!("{shown:.decimals$}%"),
        _ if shown <= unit / 2.0 => format!("<{unit:.decimals$}%"),
        _ if shown >= 100.0 - unit / 2.0 => format!(">{:.decimals$}%", 100.0 - unit),
        _ => format!("{shown:.decimals$}%"),
    }
}

pub fn percent_range([low, high]: [f64; 2], decimals: usize) -> String {
    let scale = 10f64.powi(decimals as i32);
    format!(
        "{:.decimals$}–{:.decimals$}%",
        (100.0 * low * scale).floor() / scale,
        (100.0 * high * scale).ceil() / scale
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_printed_bound_holds_the_exact_one() {
        let read = |text: &str| {
            text.strip_prefix("2^").map_or_else(|| text.parse().unwrap(), |bits| bits.parse::<f64>().unwrap().exp2())
        };
        for step in 1..2000 {
            let bound = LogNumber::from_log2(-f64::from(step) * std::f64::consts::SQRT_2 / 100.0);
            for notation in [Notation::Decimal, Notation::PowerOfTwo] {
                assert!((1.0..1.11).contains(&(read(&notation.upper_bound(bound)) / bound.value())), "{bound}");
            }
            for range in [decimal_range([bound; 2]), power_range([bound; 2])] {
                let (low, high) = range.split_once(" – ").unwrap();
                assert!((read(low)..=read(high)).contains(&bound.value()), "{range}");
            }
        }
    }
}
