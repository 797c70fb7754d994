//! Reading the elements of a field.

use num_bigint::BigUint;

use super::integer::read_integer;
use super::polynomial::{PolynomialReader, Term, arguments_of};
use super::read_modulus;
use crate::algebra::{Field, Modulus, Vector};

pub const ORDER_OF_DIGITS: &str =
    "the lowest power of x is the last digit of a number here, and the first in NTL's hexadecimal";

/// Reads the elements of one document.
pub struct ElementReader<'a, F: Field> {
    field: &'a F,
    modulus: &'a Modulus,
    polynomials: PolynomialReader<'a>,
    has_high_power: bool,
}

impl<'a, F: Field> ElementReader<'a, F> {
    pub fn new(field: &'a F, modulus: &'a Modulus, document: &'a str) -> Self {
        let polynomials = PolynomialReader::new(field.q(), field.degree(), document);
        Self { field, modulus, polynomials, has_high_power: false }
    }

    /// The element, or what is wrong with the text.
    pub fn read(&mut self, text: &str) -> Result<F::Element, String> {
        if let Some(element) = text.strip_prefix("0x").and_then(|digits| self.field.read_hex(digits)) {
            return Ok(element);
        }
        let text = text.trim();
        if text.starts_with(['[', '(', '{']) {
            return Err(
                "is a list, and systems differ on which end comes first; write c0 + c1*x + c2*x^2 + … as that \
                        polynomial, or as the integer c0 + c1*q + c2*q^2 + …"
                    .into(),
            );
        } else if ["true", "false", "null", "none", "nan", "na", "inf"].contains(&&*text.to_lowercase()) {
            return Err("is not an element; write an integer, a 0x string or a polynomial".into());
        }
        let Some(integer) = read_integer(text)? else { return self.read_polynomial(text) };
        if integer < BigUint::from(self.field.q()).pow(self.field.degree() as u32) {
            return Ok(self.field.element(&integer));
        }
        let hint = if text.contains(['x', 'X']) {
            format!(". Check the order of the digits: {ORDER_OF_DIGITS}")
        } else {
            String::new()
        };
        Err(format!("is out of range; an element is an integer below q^m{hint}"))
    }

    fn read_polynomial(&mut self, text: &str) -> Result<F::Element, String> {
        let name = text.trim_start_matches(|c: char| c.is_ascii_digit());
        if text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_hexdigit()) && !self.polynomials.is_raised(name) {
            return Err(
                "could be hexadecimal or a polynomial; write 0x before hexadecimal, and * after a coefficient".into()
            );
        }
        let field = self.field;
        let mut sum = F::Element::ZERO;
        for Term { digit, exponent } in self.polynomials.terms(self.without_modulus(text)?)? {
            let power = match usize::try_from(&exponent) {
                Ok(position) if position < field.degree() => F::Element::unit(position),
                _ => {
                    self.has_high_power = true;
                    power_of_x(field, &exponent)
                }
            };
            field.add_scaled(&mut sum, digit, &power);
        }
        Ok(sum)
    }

    /// PARI prints an element as `Mod(polynomial, modulus)`.
    fn without_modulus<'t>(&self, text: &'t str) -> Result<&'t str, String> {
        match arguments_of("Mod", text).map(split_list).as_deref() {
            Some(&[polynomial, modulus]) if modulus.contains('^') && !modulus.contains(")^") => {
                let is_ours = read_modulus(modulus, self.field.q(), self.field.degree()) == Ok(self.modulus);
                if is_ours {
                    Ok(polynomial)
                } else {
                    Err("has another modulus than the instance; make them equal".into())
                }
            }
            _ => Ok(text),
        }
    }

    /// What was assumed of GAP's generator, if that came up.
    pub fn gap_assumption(&self) -> Option<String> {
        let root = self.polynomials.gap_root.as_ref()?;
        Some(format!(
            "GAP's {root} was taken as the root of the modulus {}, which is right if that is the Conway polynomial",
            self.modulus
        ))
    }

    /// What was assumed of the variable, if a power was so high that the modulus decided its value.
    pub fn variable_assumption(&self) -> Option<String> {
        let variable = self.polynomials.variable.as_ref().or(self.polynomials.gap_root.as_ref())?;
        self.has_high_power.then(|| {
            format!(
                "`{variable}` was taken for the root of the modulus, but galois and others print powers of a primitive \
                 element, which may be another; if so, print integers or polynomials instead"
            )
        })
    }
}

/// Splits at the commas that are outside all round brackets.
pub fn split_list(text: &str) -> Vec<&str> {
    let mut depth = 0i32;
    let is_outer_comma = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    };
    text.split(is_outer_comma).collect()
}

fn power_of_x<F: Field>(field: &F, exponent: &BigUint) -> F::Element {
    (0..exponent.bits()).rev().fold(F::Element::unit(0), |power, bit| {
        let square = field.mul(&power, &power);
        if exponent.bit(bit) { field.times_x(&square) } else { square }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{FieldTask, with_small_field};

    fn read(q: usize, modulus: &str, degree: usize, texts: &[&str]) -> Result<Vec<BigUint>, String> {
        struct Read<'a>(&'a Modulus, &'a [&'a str]);
        impl FieldTask for Read<'_> {
            type Output = Result<Vec<BigUint>, String>;
            fn run<F: Field>(self, field: F) -> Self::Output {
                let document = self.1.join(", ");
                let mut reader = ElementReader::new(&field, self.0, &document);
                self.1.iter().map(|text| Ok(field.integer(&reader.read(text)?))).collect()
            }
        }
        let modulus = read_modulus(modulus, q, degree).unwrap();
        with_small_field(modulus, Read(modulus, texts))
    }

    #[test]
    fn gap_and_pari_are_read() {
        let binary = |texts: &[&str]| read(2, "x_1^7+x_1+Z(2)^0", 7, texts).unwrap();
        let integers = |values: &[u8]| values.iter().map(|&value| BigUint::from(value)).collect::<Vec<_>>();
        assert_eq!(binary(&["0*Z(2)", "Z(2)^0", "Z(2^7)", "Z(2^7)^63", "Z(2,7)^7"]), integers(&[0, 1, 2, 9, 3]));
        assert_eq!(binary(&["0z", "z0", "z", "z3", "z0+z3"]), integers(&[0, 1, 2, 8, 9]));
        // Sage's variables.
        assert_eq!([binary(&["z7"]), binary(&["z3", "z3^2"])], [integers(&[2]), integers(&[2, 4])]);
        let pari =
            ["Mod(1, 2)*x^3 + Mod(1, 2)", "Mod(0, 2)", "Mod(Mod(1, 2)*x, Mod(1, 2)*x^7 + Mod(1, 2)*x + Mod(1, 2))"];
        assert_eq!(binary(&pari), integers(&[9, 0, 2]));
        // Z(3) = −1, and Z(7) = 3. In F_16, Z(4) is x⁵ = x² + x.
        assert_eq!(read(3, "x^3 + 2*x + 1", 3, &["Z(3)", "Z(3^3)^13", "2z2"]), Ok(integers(&[2, 2, 18])));
        assert_eq!(read(7, "x + 4", 1, &["Z(7)", "Z(7)^2"]), Ok(integers(&[3, 2])));
        assert_eq!(read(2, "x^4 + x + 1", 4, &["Z(2^2)"]), Ok(integers(&[6])));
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
            (&["1b"], "0x before hexadecimal"),
            (&["ff"], "0x before hexadecimal"),
            (&["0x91"], "NTL"),
            (&["Z(2^8)"], "another field"),
            (&["Mod(1, 3)*x"], "another field"),
            (&["Mod(x, x^7 + x^3 + 1)"], "another modulus"),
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
