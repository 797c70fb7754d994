//! Numbers as people type them, and as people like to read them.

use std::fmt::Display;

/// The largest exponent that is worked out. With a larger one, any base from 2 up is out of every range.
const MAX_EXPONENT: u64 = 2000;

/// Decimal digits with the exact value of `1000`, `1_000`, `1000.0` or `1e3`, or what is wrong with the text.
pub fn whole_digits(text: &str) -> Result<String, &'static str> {
    const NOT_A_NUMBER: &str = "is not a number; write a whole number such as 1000, 1_000 or 1e3";
    /// More digits than any value that a key or a field element can take.
    const MAX_DIGITS: i64 = 1000;

    let text = text.trim().replace('_', "").to_ascii_lowercase();
    let (is_negative, text) = match text.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(&text)),
    };
    let (mantissa, exponent) = text.split_once('e').map_or((text, None), |(mantissa, power)| (mantissa, Some(power)));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(NOT_A_NUMBER);
    }
    let significant = digits.trim_matches('0');
    let power = exponent.map_or(Ok(0), str::parse::<i32>).map_err(|_| NOT_A_NUMBER)?;
    if significant.is_empty() {
        return Ok("0".into());
    }
    if exponent.is_none() && whole.len() <= 3 && fraction == "000" {
        return Err("is ambiguous, since the point may mark thousands; write the number without it");
    }
    let zeros = i64::from(power) - fraction.len() as i64 + (digits.len() - digits.trim_end_matches('0').len()) as i64;
    match zeros {
        _ if is_negative => Err("is negative; write a whole number that is not"),
        ..0 => Err("is not a whole number; write one without a fraction"),
        _ if zeros + significant.len() as i64 > MAX_DIGITS => Err("is far too large; write a smaller number"),
        _ => Ok(format!("{significant}{}", "0".repeat(zeros as usize))),
    }
}

/// Reads a whole number as `whole_digits` does, and also `0x3e8`, `10^3`, `10**3`, `2*10^3`, `1k` and `1M`.
pub fn parse_whole(text: &str) -> Result<u64, &'static str> {
    const TOO_LARGE: &str = "is too large; write a smaller number";
    let decimal = |text: &str| whole_digits(text)?.parse::<u64>().map_err(|_| TOO_LARGE);
    let text = text.trim().replace("**", "^");
    if let Some(hex) = text.strip_prefix("0x").filter(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit())) {
        return u64::from_str_radix(hex, 16).map_err(|_| TOO_LARGE);
    }
    if let Some((product, exponent)) = text.split_once('^') {
        let (factor, base) = product.split_once(['*', '×']).unwrap_or(("1", product));
        let base = decimal(base)?;
        let exponent = decimal(exponent.trim_matches(['{', '}', '(', ')']))?;
        if base == 10 {
            return decimal(&format!("{}e{}", factor.trim(), exponent.min(MAX_EXPONENT)));
        }
        let power = base.checked_pow(exponent.min(MAX_EXPONENT) as u32).ok_or(TOO_LARGE)?;
        return power.checked_mul(decimal(factor)?).ok_or(TOO_LARGE);
    }
    let suffixes = [("k", 3), ("K", 3), ("M", 6), ("G", 9)];
    let scaled =
        suffixes.iter().find_map(|(suffix, zeros)| Some(format!("{}e{zeros}", text.strip_suffix(suffix)?.trim())));
    decimal(&scaled.unwrap_or(text))
}

/// The text without the marks that group the digits of a fraction, as in `0.999_9` or `0.999 9`.
pub fn ungrouped(text: &str) -> String {
    text.replace(|c: char| c == '_' || c.is_whitespace(), "")
}

/// A whole number from `least` to `most`.
pub fn parse_between<T: TryFrom<u64> + PartialOrd + Display>(text: &str, least: T, most: T) -> Result<T, String> {
    let value = T::try_from(parse_whole(text)?).ok().filter(|value| (&least..=&most).contains(&value));
    value.ok_or_else(|| format!("is out of range; use {least} to {most}"))
}

/// The number with commas, such as `1,000,000`.
pub fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// The number with its noun, such as `1 point` or `8 points`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_are_read_exactly() {
        for text in [
            "1000", "1_000", "1000.0", "1e3", "1E+3", " +1000 ", "1.000e3", "10000e-1", "0x3e8", "01000", "10^3",
            "10**3", "1k", "0.001M", "0.1*10^4", "125*2^3",
        ] {
            assert_eq!(parse_whole(text), Ok(1000), "{text}");
        }
        assert_eq!(parse_whole("18446744073709551615"), Ok(u64::MAX));
        assert_eq!(parse_whole("9007199254740993.0"), Ok(9_007_199_254_740_993));
    }

    #[test]
    fn anything_else_names_its_cause() {
        let cases = [
            ("1.5", "whole"),
            ("1.000", "ambiguous"),
            ("-1", "negative"),
            ("1e20", "large"),
            ("1e999999", "large"),
            ("2^64", "large"),
            ("2^-1", "negative"),
            ("1m", "not a number"),
        ];
        for (text, cause) in cases.into_iter().chain(["", "nan", "1,000", "1e", "."].map(|text| (text, "not a number")))
        {
            assert!(parse_whole(text).unwrap_err().contains(cause), "{text}");
        }
    }
}
