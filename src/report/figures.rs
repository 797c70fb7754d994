//! How rates are written for people.

use crate::stats::LogNumber;

/// Such as `0.250` or `2.3e-7`.
pub fn decimal(rate: LogNumber) -> String {
    match rate.value() {
        _ if rate == LogNumber::ONE => "1".into(),
        0.9995.. => ">0.999".into(),
        value @ 0.1.. => format!("{value:.3}"),
        _ => rate.scientific(2),
    }
}

/// Such as `2^-26.4`.
pub fn power_of_two(rate: LogNumber) -> String {
    rounded_power(rate, f64::round)
}

fn rounded_power(rate: LogNumber, round: fn(f64) -> f64) -> String {
    // Adding zero turns the −0 of a rate just below 1 into 0.
    if rate == LogNumber::ZERO { "0".into() } else { format!("2^{:.1}", round(10.0 * rate.log2()) / 10.0 + 0.0) }
}

pub fn both_ways(rate: LogNumber) -> String {
    if rate == LogNumber::ZERO { "0".into() } else { format!("{} = {}", decimal(rate), power_of_two(rate)) }
}

pub fn decimal_range([low, high]: [LogNumber; 2]) -> String {
    let write = |bound: LogNumber| if bound.value() >= 0.1 { decimal(bound) } else { bound.scientific(3) };
    format!("{} – {}", write(low), write(high))
}

/// Rounded outwards, so that the printed interval holds the exact one.
pub fn power_range([low, high]: [LogNumber; 2]) -> String {
    format!("{} – {}", rounded_power(low, f64::floor), rounded_power(high, f64::ceil))
}

/// A rate just short of 0% or 100% is never rounded onto it.
pub fn percent(rate: f64, decimals: usize) -> String {
    let (shown, unit) = (100.0 * rate, 0.1f64.powi(decimals as i32));
    match shown {
        0.0 | 100.0 => format!("{shown:.decimals$}%"),
        _ if shown <= unit / 2.0 => format!("<{unit:.decimals$}%"),
        _ if shown >= 100.0 - unit / 2.0 => format!(">{:.decimals$}%", 100.0 - unit),
        _ => format!("{shown:.decimals$}%"),
    }
}

/// Rounded outwards too.
pub fn percent_range([low, high]: [f64; 2], decimals: usize) -> String {
    let scale = 10f64.powi(decimals as i32);
    format!(
        "{:.decimals$}–{:.decimals$}%",
        (100.0 * low * scale).floor() / scale,
        (100.0 * high * scale).ceil() / scale
    )
}
