//! Reading the polynomial that defines a field.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex};

use super::integer::read_integer;
use super::polynomial::{PolynomialReader, Term};
use crate::algebra::{BaseField, Modulus};
use crate::system::lock;

/// Reads a polynomial such as `x^5 + 2*x^2 - 1`, or its integer Σ cᵢqⁱ. It must be irreducible and of this degree.
///
/// Each is tested once and kept for good, since every line of a long file and every point of a sweep repeats it.
pub fn read_modulus(text: &str, q: usize, degree: usize) -> Result<&'static Modulus, String> {
    type Known = HashMap<(String, usize, usize), &'static Modulus>;
    static KNOWN: LazyLock<Mutex<Known>> = LazyLock::new(Mutex::default);
    let key = (text.to_string(), q, degree);
    if let Some(known) = lock(&KNOWN).get(&key) {
        return Ok(known);
    }
    let Some(modulus) = Modulus::new(q, monic_coefficients(text.trim(), q, degree)?) else {
        let example = Modulus::standard(q, degree);
        return Err(format!("is reducible over F_{q}; give an irreducible polynomial, such as {example}"));
    };
    Ok(lock(&KNOWN).entry(key).or_insert_with(|| Box::leak(Box::new(modulus))))
}

fn monic_coefficients(text: &str, q: usize, degree: usize) -> Result<Vec<u8>, String> {
    if text.starts_with('[') {
        return Err(
            "is a list, and systems differ on which end comes first; write a polynomial, as in x^7 + x + 1".into()
        );
    }
    let terms = match read_integer(text).map_err(|_| "is neither an integer nor terms such as x^7 + x + 1")? {
        Some(integer) => {
            let nonzero = integer.to_radix_le(q as u32).into_iter().enumerate().filter(|(_, digit)| *digit != 0);
            nonzero.rev().map(|(exponent, digit)| Term { digit, exponent: exponent.into() }).collect()
        }
        None => PolynomialReader::new(q, degree, text).terms(text)?,
    };
    let mut digits = vec![None; degree + 1];
    for Term { digit, exponent } in terms {
        match usize::try_from(&exponent).ok().and_then(|exponent| digits.get_mut(exponent)) {
            None => return Err(format!("has the term x^{exponent}; its degree must be {degree}")),
            Some(Some(_)) => return Err(format!("has two terms in x^{exponent}; write each power once")),
            Some(slot) => *slot = Some(digit),
        }
    }
    let Some(leading @ 1..) = digits[degree] else {
        return Err(format!("has no term x^{degree}; its degree must be {degree}"));
    };
    let base = BaseField::of(q);
    Ok(digits.iter().map(|digit| base.mul(digit.unwrap_or(0), base.invert(leading))).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_modulus_is_read_as_people_write_it() {
        for text in [
            "x^3 + 2*x + 1",
            "1+2x+X**3",
            "34",
            "0x22",
            "Mod(1, 3)*x^3 + Mod(2, 3)*x + Mod(1, 3)",
            "x^{3} - x + 1",
            "2*x^3 + x + 2",
            "z^3 + 0*z^2 + 2 z + 1",
            "$.1^3 + 2*$.1 + 1",
        ] {
            assert_eq!(read_modulus(text, 3, 3).unwrap().coefficients(), [1, 2, 0, 1], "{text}");
        }
        let standard = Modulus::standard(16, 23);
        assert_eq!(read_modulus(&standard.to_string(), 16, 23), Ok(&standard));
    }

    #[test]
    fn a_bad_modulus_is_refused_with_its_reason() {
        for (text, reason) in [
            ("x^3 + 1", "reducible"),
            ("x^2 + 1", "no term x^3"),
            ("x^4 + 1", "x^4"),
            ("x^3 + 3*x", "coefficient 3"),
            ("x^3 + x + x", "two terms"),
            ("x^3 + y", "\"y\""),
            ("", "term"),
        ] {
            assert!(read_modulus(text, 3, 3).unwrap_err().contains(reason), "{text}");
        }
    }
}
