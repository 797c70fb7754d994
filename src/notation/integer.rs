//! Reading the integers that stand for elements and polynomials.

use num_bigint::BigUint;

use super::polynomial::starts_variable;
use crate::number::whole_digits;

/// A decimal, `0x` or `0b` integer, or `None` for text that has a variable.
pub(super) fn read_integer(text: &str) -> Result<Option<BigUint>, &'static str> {
    let integer = match text.split_at_checked(2) {
        Some(("0x" | "0X", hex)) => {
            BigUint::parse_bytes(hex.as_bytes(), 16).ok_or("is not hexadecimal; write digits 0-9 and a-f after 0x")?
        }
        Some(("0b" | "0B", bits)) => {
            BigUint::parse_bytes(bits.as_bytes(), 2).ok_or("is not binary; write digits 0 and 1 after 0b")?
        }
        _ if text.parse::<f64>().is_ok() || !text.contains(starts_variable) => decimal(text)?,
        _ => return Ok(None),
    };
    Ok(Some(integer))
}

fn decimal(text: &str) -> Result<BigUint, &'static str> {
    let value = BigUint::parse_bytes(whole_digits(text)?.as_bytes(), 10).expect("these are decimal digits");
    // A program that went through floating point has rounded such a number.
    if value.bits() > 53 && text.contains(['e', 'E']) {
        return Err("has lost digits to floating point; write every digit, or a 0x string");
    }
    Ok(value)
}
