//! Numbers as people type them, and as people like to read them.

/// Decimal digits with the exact value of `1000`, `1_000`, `1000.0` or `1e3`, or what is wrong with the text.
pub fn whole_digits(text: &str) -> Result<String, &'static str> {
    const NOT_A_NUMBER: &str = "is not a number; write a whole number such as 1000, 1_000 or 1e3";
    /// Longer than any value that a key or a field element can take.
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

pub fn parse_whole(text: &str) -> Result<u64, &'static str> {
    let too_large = |_| "is too large; write a smaller number";
    match text.trim().strip_prefix("0x") {
        Some(hex) if hex.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
            u64::from_str_radix(hex, 16).map_err(too_large)
        }
        _ => whole_digits(text)?.parse().map_err(too_large),
    }
}

/// A rate from 0 to 1, written as `0.999` or `99.9%`.
pub fn parse_rate(text: &str) -> Option<f64> {
    let text = text.trim();
    // Shifting the exponent in the text keeps 99.9% equal to 0.999.
    let text = text.strip_suffix('%').map_or(text.to_string(), |percent| format!("{}e-2", percent.trim()));
    text.parse::<f64>().ok().filter(|rate| (0.0..=1.0).contains(rate)).map(f64::abs)
}

/// Such as `1,000,000`.
pub fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// Such as `1 point` or `8 points`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_are_read_exactly() {
        for text in ["1000", "1_000", "1000.0", "1e3", "1E+3", " +1000 ", "1.000e3", "10000e-1", "0x3e8", "01000"] {
            assert_eq!(parse_whole(text), Ok(1000), "{text}");
        }
        assert_eq!(parse_whole("18446744073709551615"), Ok(u64::MAX));
        assert_eq!(parse_whole("9007199254740993.0"), Ok(9_007_199_254_740_993));
    }

    #[test]
    fn anything_else_names_its_cause() {
        let cases =
            [("1.5", "whole"), ("1.000", "ambiguous"), ("-1", "negative"), ("1e20", "large"), ("1e999999", "large")];
        for (text, cause) in cases.into_iter().chain(["", "nan", "1,000", "1e", "."].map(|text| (text, "not a number")))
        {
            assert!(parse_whole(text).unwrap_err().contains(cause), "{text}");
        }
    }

    #[test]
    fn rates_may_be_percentages() {
        assert_eq!(["99.9%", "0.999", "1.5", "nan"].map(parse_rate), [Some(0.999), Some(0.999), None, None]);
    }
}
