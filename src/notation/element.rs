//! Elements and polynomials as people and algebra systems write them.

use num_bigint::BigUint;

use crate::algebra::{BaseField, Field, FieldTask, Modulus, Vector, with_widest_field};
use crate::error::excerpt;
use crate::number::whole_digits;
use crate::system::Backend;

/// Reads the elements of one field, and holds all those that are polynomials to one variable.
pub struct ElementReader<'a> {
    modulus: &'a Modulus,
    order: BigUint,
    variable: Option<String>,
}

impl<'a> ElementReader<'a> {
    pub fn new(modulus: &'a Modulus) -> Self {
        Self { modulus, order: BigUint::from(modulus.q()).pow(modulus.degree() as u32), variable: None }
    }

    /// The integer Σ cᵢqⁱ of the element Σ cᵢxⁱ, or what is wrong with the text.
    pub fn read(&mut self, text: &str) -> Result<BigUint, String> {
        let text = text.trim();
        let value = match text.split_at_checked(2) {
            _ if text.starts_with(['[', '(', '{']) => {
                Err("is a list, and systems differ on which end comes first; write \
                 c0 + c1*x + c2*x^2 + … as that polynomial, or as the integer c0 + c1*q + c2*q^2 + …")?
            }
            Some(("0x" | "0X", hex)) => BigUint::parse_bytes(hex.as_bytes(), 16)
                .ok_or("is not hexadecimal; write digits 0-9 and a-f after 0x")?,
            Some(("0b" | "0B", bits)) => {
                BigUint::parse_bytes(bits.as_bytes(), 2).ok_or("is not binary; write digits 0 and 1 after 0b")?
            }
            _ if ["true", "false", "null", "none", "nan", "na", "inf"].contains(&&*text.to_lowercase()) => {
                Err("is not an element; write an integer, a 0x string or a polynomial")?
            }
            _ if text.parse::<f64>().is_ok() || !text.contains(starts_variable) => decimal(text)?,
            _ => with_widest_field(
                self.modulus,
                Backend::best(),
                Sum(terms(text, self.modulus.q(), &mut self.variable)?),
            ),
        };
        if value < self.order { Ok(value) } else { Err("is out of range; an element is an integer below q^m".into()) }
    }
}

fn decimal(text: &str) -> Result<BigUint, &'static str> {
    let value = BigUint::parse_bytes(whole_digits(text)?.as_bytes(), 10).expect("these are decimal digits");
    // A program that went through floating point has rounded such a number.
    if value.bits() > 53 && text.contains(['e', 'E']) {
        return Err("has lost digits to floating point; write every digit, or a 0x string");
    }
    Ok(value)
}

pub(super) struct Term {
    pub digit: u8,
    pub exponent: BigUint,
}

/// The terms of a polynomial over F_q. `variable` is the one that it must use, once one is known.
pub(super) fn terms(text: &str, q: usize, variable: &mut Option<String>) -> Result<Vec<Term>, String> {
    // Magma breaks a long line with a backslash.
    let compact: String = text.split_whitespace().map(|piece| piece.trim_end_matches('\\')).collect();
    let compact = compact.replace("**", "^").replace(['{', '}'], "").replace('−', "-").replace('-', "+-");
    let read = |written: &str| {
        let Some((coefficient, name, exponent)) = split_term(written.strip_prefix('-').unwrap_or(written)) else {
            return Err(format!(
                "has the term \"{}\"; write terms such as x^5, 2*x and 1, joined by +",
                excerpt(written)
            ));
        };
        if !name.is_empty() {
            let known = variable.get_or_insert_with(|| name.into());
            if !known.eq_ignore_ascii_case(name) {
                let [name, known] = [name, known].map(excerpt);
                return Err(format!(
                    "has the variable \"{name}\" after \"{known}\"; use one, and 0x before hexadecimal"
                ));
            }
        }
        if coefficient >= q {
            return Err(format!("has the coefficient {coefficient}; write coefficients below q = {q}"));
        }
        let digit =
            if written.starts_with('-') { BaseField::of(q).negate(coefficient as u8) } else { coefficient as u8 };
        Ok(Term { digit, exponent })
    };
    compact.strip_prefix('+').unwrap_or(&compact).split('+').map(read).collect()
}

fn starts_variable(c: char) -> bool {
    c.is_alphabetic() || c == '$'
}

/// The coefficient, the variable and the exponent of `3*x^5`, `3x`, `F.1^5` or `3`.
fn split_term(term: &str) -> Option<(usize, &str, BigUint)> {
    /// Enough for any exponent below q^m.
    const MAX_EXPONENT_DIGITS: usize = 620;
    let Some(start) = term.find(starts_variable) else { return Some((term.parse().ok()?, "", BigUint::ZERO)) };
    let coefficient = if start == 0 { 1 } else { term[..start].trim_end_matches('*').parse().ok()? };
    let (name, power) = term[start..].split_once('^').unwrap_or((&term[start..], "1"));
    let is_name = name.chars().all(|c| c.is_alphabetic() || c.is_ascii_digit() || "$._".contains(c));
    let exponent = BigUint::parse_bytes(power.as_bytes(), 10).filter(|_| power.len() <= MAX_EXPONENT_DIGITS)?;
    is_name.then_some((coefficient, name, exponent))
}

/// The sum of some terms in the field, as an integer.
struct Sum(Vec<Term>);

impl FieldTask for Sum {
    type Output = BigUint;

    fn run<F: Field>(self, field: F) -> BigUint {
        let mut sum = F::Element::ZERO;
        for Term { digit, exponent } in self.0 {
            let power = match usize::try_from(&exponent) {
                Ok(position) if position < field.degree() => F::Element::unit(position),
                _ => (0..exponent.bits()).rev().fold(F::Element::unit(0), |power, bit| {
                    let square = field.mul(&power, &power);
                    if exponent.bit(bit) { field.times_x(&square) } else { square }
                }),
            };
            field.add_scaled(&mut sum, digit, &power);
        }
        field.integer(&sum)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(q: usize, modulus: &str, degree: usize, texts: &[&str]) -> Result<Vec<BigUint>, String> {
        let modulus = crate::notation::read_modulus(modulus, q, degree).unwrap();
        let mut reader = ElementReader::new(&modulus);
        texts.iter().map(|text| reader.read(text)).collect()
    }

    #[test]
    fn an_element_is_read_as_any_system_prints_it() {
        let spellings =
            ["11", "0xb", "0b1011", "1.1e1", "z7^3 + z7 + 1", "1+α+α^3", "$.1^3 + $.1 +\\\n 1", "e**3 + e + 1"];
        // x^7 = x + 1, and x^127 = 1.
        for text in spellings.into_iter().chain(["F.1^3 + F.1^7", "a^130 + a^{128} + a^254", "x^3 + x^2 + x^2 + x + 1"])
        {
            assert_eq!(read(2, "x^7 + x + 1", 7, &[text]), Ok(vec![11u8.into()]), "{text}");
        }
        assert_eq!(read(3, "x^3 + 2*x + 1", 3, &["2*a^2 - a", "2*a^3"]), Ok(vec![24u8.into(), 7u8.into()]));
    }

    #[test]
    fn what_could_be_misread_is_refused() {
        for (texts, reason) in [
            (&["[1, 0, 1]"][..], "which end comes first"),
            (&["a + b"], "use one"),
            (&["ff", "c3"], "0x before hexadecimal"),
            (&["x²"], "has the term"),
            (&["x^-1"], "has the term"),
            (&["2*x"], "below q = 2"),
            (&["null"], "not an element"),
            (&["0b12"], "not binary"),
        ] {
            assert!(read(2, "x^7 + x + 1", 7, texts).unwrap_err().contains(reason), "{texts:?}");
        }
    }
}
