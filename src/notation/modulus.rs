//! Reading the polynomial that defines a field.

use super::element::{Term, terms};
use crate::algebra::{BaseField, Modulus};

/// Reads a polynomial such as `x^5 + 2*x^2 - 1`, which must be irreducible and of this degree.
pub fn read_modulus(text: &str, q: usize, degree: usize) -> Result<Modulus, String> {
    if text.trim_start().starts_with('[') {
        return Err(
            "is a list, and systems differ on which end comes first; write a polynomial, as in x^7 + x + 1".into()
        );
    }
    let base = BaseField::of(q);
    let mut digits = vec![None; degree + 1];
    for Term { digit, exponent } in terms(text, q, &mut None)? {
        match usize::try_from(&exponent).ok().and_then(|exponent| digits.get_mut(exponent)) {
            None => return Err(format!("has the term x^{exponent}; its degree must be m = {degree}")),
            Some(Some(_)) => return Err(format!("has two terms in x^{exponent}; write each power once")),
            Some(slot) => *slot = Some(digit),
        }
    }
    let Some(leading @ 1..) = digits[degree] else {
        return Err(format!("has no term x^{degree}; its degree must be m = {degree}"));
    };
    let coefficients = digits.iter().map(|digit| base.mul(digit.unwrap_or(0), base.invert(leading))).collect();
    Modulus::new(q, coefficients).ok_or_else(|| {
        format!("is reducible over F_{q}; give an irreducible polynomial, such as {}", Modulus::standard(q, degree))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_modulus_is_read_as_people_write_it() {
        for text in [
            "x^3 + 2*x + 1",
            "1+2x+X**3",
            "x^{3} - x + 1",
            "2*x^3 + x + 2",
            "z^3 + 0*z^2 + 2 z + 1",
            "$.1^3 + 2*$.1 + 1",
        ] {
            assert_eq!(read_modulus(text, 3, 3).unwrap().coefficients(), [1, 2, 0, 1], "{text}");
        }
        let standard = Modulus::standard(16, 23);
        assert_eq!(read_modulus(&standard.to_string(), 16, 23), Ok(standard));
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
