//! Polynomials over F_q, as Sage, Magma, PARI and GAP print them.

use std::collections::HashMap;

use num_bigint::BigUint;

use crate::algebra::{BaseField, prime_power};
use crate::error::excerpt;

/// Enough for any exponent below q^m.
const MAX_EXPONENT_DIGITS: usize = 620;

pub struct Term {
    pub digit: u8,
    pub exponent: BigUint,
}

/// Reads the polynomials of one document, and holds them all to one variable.
pub struct PolynomialReader<'a> {
    q: usize,
    m: usize,
    /// The whole document, since what a short spelling means may depend on the other spellings in it.
    document: &'a str,
    raised_names: HashMap<String, bool>,
    pub variable: Option<String>,
    /// How GAP's generator of the field was written, if it was.
    pub gap_root: Option<String>,
}

impl<'a> PolynomialReader<'a> {
    pub fn new(q: usize, m: usize, document: &'a str) -> Self {
        Self { q, m, document, raised_names: HashMap::new(), variable: None, gap_root: None }
    }

    pub fn terms(&mut self, text: &str) -> Result<Vec<Term>, String> {
        // Magma and GAP break a long line with a backslash.
        let compact: String = text.split_whitespace().map(|piece| piece.trim_end_matches('\\')).collect();
        let compact = compact.replace("**", "^").replace(['{', '}'], "").replace('−', "-").replace('-', "+-");
        compact.strip_prefix('+').unwrap_or(&compact).split('+').map(|term| self.term(term)).collect()
    }

    /// Whether the document raises this name to a power anywhere, which makes it a variable.
    pub fn is_raised(&mut self, name: &str) -> bool {
        let search = || ["^", "**"].iter().any(|sign| self.document.contains(&format!("{name}{sign}")));
        *self.raised_names.entry(name.into()).or_insert_with(search)
    }

    fn term(&mut self, written: &str) -> Result<Term, String> {
        let base = BaseField::of(self.q);
        let mut term =
            Term { digit: if written.starts_with('-') { base.negate(1) } else { 1 }, exponent: BigUint::ZERO };
        for factor in written.strip_prefix('-').unwrap_or(written).split('*') {
            let Some(Term { digit, exponent }) = self.factor(factor)? else {
                let written = excerpt(written);
                return Err(format!("has the term \"{written}\"; write terms such as x^5, 2*x and 1, joined by +"));
            };
            term.digit = base.mul(term.digit, digit);
            term.exponent += exponent;
        }
        Ok(term)
    }

    /// Reads a factor such as `3`, `3x^5`, `F.1^5`, `Mod(1,2)`, `z5` or `Z(2^7)^5`. `None` if the text is no such
    /// thing.
    fn factor(&mut self, text: &str) -> Result<Option<Term>, String> {
        if let Some((residue, characteristic)) = arguments_of("Mod", text).and_then(|inside| inside.split_once(',')) {
            let is_ours = characteristic.parse().ok() == prime_power(self.q).map(|(p, _)| p);
            return if is_ours { self.factor(residue) } else { Err(self.of_another_field(text)) };
        }
        let (base, power) = match text.rsplit_once('^').filter(|(_, power)| !power.contains(')')) {
            Some((base, power)) if power.len() > MAX_EXPONENT_DIGITS || base.parse::<u64>().is_ok() => return Ok(None),
            Some((base, power)) => (base, Some(power)),
            None => (text, None),
        };
        let Ok(mut exponent) = power.unwrap_or("1").parse::<BigUint>() else { return Ok(None) };
        if let Some(order) = arguments_of("Z", base) {
            return self.gap_power(order, exponent).map(Some).ok_or_else(|| self.of_another_field(base));
        }
        let (coefficient, mut name) = base.split_at(base.find(starts_variable).unwrap_or(base.len()));
        let coefficient = if coefficient.is_empty() && !name.is_empty() { "1" } else { coefficient };
        let Ok(coefficient) = coefficient.parse::<usize>() else { return Ok(None) };
        if coefficient >= self.q {
            return Err(format!("has the coefficient {coefficient}; write coefficients below q = {}", self.q));
        } else if name.is_empty() {
            return Ok(Some(Term { digit: coefficient as u8, exponent: BigUint::ZERO }));
        } else if !name.chars().all(|c| c.is_alphabetic() || c.is_ascii_digit() || "$._".contains(c)) {
            return Ok(None);
        }
        // GAP writes z^3 as z3. Sage names its variable after the degree, as in z7^3, and no power of GAP is that high.
        let subscript = name.strip_prefix('z').and_then(|digits| digits.parse::<usize>().ok());
        if let Some(subscript) = subscript.filter(|&subscript| subscript < self.m && !self.is_raised(name)) {
            name = "z";
            exponent = subscript.into();
        }
        self.check_variable(name)?;
        Ok(Some(Term { digit: coefficient as u8, exponent }))
    }

    fn check_variable(&mut self, name: &str) -> Result<(), String> {
        let known = self.variable.get_or_insert_with(|| name.into());
        if known.eq_ignore_ascii_case(name) {
            return Ok(());
        }
        let [name, known] = [name, known].map(excerpt);
        Err(format!("has the variable \"{name}\" after \"{known}\"; use one, and 0x before hexadecimal"))
    }

    /// Z(`order`)^`exponent`, if the field of that order lies in ours. GAP's generator of a subfield is the power of
    /// the whole field's that lands there.
    fn gap_power(&mut self, order: &str, exponent: BigUint) -> Option<Term> {
        let (base, degree) = order.split_once(['^', ',']).unwrap_or((order, "1"));
        let units =
            base.parse::<BigUint>().ok()?.pow(degree.parse::<u16>().ok().filter(|&degree| degree <= 2048)?.into());
        let units = Some(units).filter(|size| size.bits() > 1)? - 1u8;
        let cofactor = |all: BigUint| Some(&all / &units).filter(|_| &all % &units == BigUint::ZERO);
        let (p, _) = prime_power(self.q)?;
        if (&units + 1u8) % p != BigUint::ZERO {
            return None;
        }
        if let Some(cofactor) = cofactor(BigUint::from(self.q - 1)) {
            let power = usize::try_from(cofactor * exponent % (self.q - 1)).ok()?;
            let base = BaseField::of(self.q);
            let generator = base.conway_generator();
            let digit = (0..power).fold(1, |product, _| base.mul(product, generator));
            return Some(Term { digit, exponent: BigUint::ZERO });
        }
        let cofactor = cofactor(BigUint::from(self.q).pow(self.m as u32) - 1u8)?;
        self.gap_root.get_or_insert_with(|| format!("Z({}^{})", self.q, self.m));
        Some(Term { digit: 1, exponent: cofactor * exponent })
    }

    fn of_another_field(&self, text: &str) -> String {
        format!("has {}, which is of another field; check q = {} and m = {}", excerpt(text), self.q, self.m)
    }
}

/// What stands in the brackets of `function(…)`.
pub fn arguments_of<'t>(function: &str, text: &'t str) -> Option<&'t str> {
    text.strip_prefix(function)?.strip_prefix('(')?.strip_suffix(')')
}

pub fn starts_variable(c: char) -> bool {
    c.is_alphabetic() || c == '$'
}
