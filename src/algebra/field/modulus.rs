//! The polynomial that defines an extension field: finding one, and testing it.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, LazyLock, Mutex, OnceLock};

use super::base::BaseField;
use super::{Field, Vector};
use crate::algebra::{FieldTask, with_field};
use crate::random::{Stream, StreamKey};
use crate::system::Backend;

/// A monic polynomial over F_q of degree 1 or more.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Modulus {
    q: usize,
    /// The coefficients, constant first.
    coefficients: Vec<u8>,
}

impl Modulus {
    /// The modulus that simulations use. It is part of the stream version.
    pub fn standard(q: usize, degree: usize) -> Self {
        type Found = HashMap<(usize, usize), Arc<OnceLock<Modulus>>>;
        static FOUND: LazyLock<Mutex<Found>> = LazyLock::new(Mutex::default);
        let slot = FOUND.lock().expect("nothing panics under this lock").entry((q, degree)).or_default().clone();
        slot.get_or_init(|| Self::search(q, degree)).clone()
    }

    /// For q = 2, the smallest irreducible polynomial as an integer. Otherwise the first of a fixed random
    /// sequence: counting upwards can pass millions of reducible ones, as for q = m = 256.
    fn search(q: usize, degree: usize) -> Self {
        let mut stream = Stream::new(StreamKey::numbered((q << 16 | degree) as u64), Backend::best());
        let mut candidates = (0u32..).map(|count| {
            let mut coefficients = vec![0; degree];
            if q == 2 {
                for (bit, coefficient) in coefficients.iter_mut().enumerate().take(32) {
                    *coefficient = (count >> bit & 1) as u8;
                }
            } else {
                stream.fill_digits(&mut coefficients, q);
            }
            coefficients.push(1);
            Self { q, coefficients }
        });
        candidates.find(Self::is_irreducible).expect("every degree has an irreducible polynomial")
    }

    /// The modulus with these coefficients, constant first and 1 last. `None` if it is reducible.
    pub fn new(q: usize, coefficients: Vec<u8>) -> Option<Self> {
        Some(Self { q, coefficients }).filter(Self::is_irreducible)
    }

    pub fn q(&self) -> usize {
        self.q
    }

    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    pub fn coefficients(&self) -> &[u8] {
        &self.coefficients
    }

    fn is_irreducible(&self) -> bool {
        with_field(self, Backend::best(), BenOr(self))
    }
}

impl fmt::Display for Modulus {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let nonzero = self.coefficients.iter().enumerate().rev().filter(|(_, coefficient)| **coefficient != 0);
        let terms: Vec<String> = nonzero
            .map(|term| match term {
                (0, coefficient) => coefficient.to_string(),
                (1, 1) => "x".into(),
                (1, coefficient) => format!("{coefficient}*x"),
                (exponent, 1) => format!("x^{exponent}"),
                (exponent, coefficient) => format!("{coefficient}*x^{exponent}"),
            })
            .collect();
        out.write_str(&terms.join(" + "))
    }
}

/// Ben-Or's test: f is irreducible when it is coprime to x^(qⁱ) − x for every i ≤ m / 2.
struct BenOr<'a>(&'a Modulus);

impl FieldTask for BenOr<'_> {
    type Output = bool;

    fn run<F: Field>(self, ring: F) -> bool {
        let q = ring.q();
        let degree = ring.degree();
        let x = ring.times_x(&F::Element::unit(0));
        let mut frobenius = x;
        (1..=degree / 2).all(|_| {
            frobenius = ring.frobenius(&frobenius);
            are_coprime(BaseField::of(q), self.0.coefficients.clone(), ring.digits(&ring.sub(&frobenius, &x)))
        })
    }
}

/// Euclid's algorithm. `a` has a nonzero leading coefficient.
fn are_coprime(base: &BaseField, mut a: Vec<u8>, mut b: Vec<u8>) -> bool {
    loop {
        while b.pop_if(|top| *top == 0).is_some() {}
        let Some(&leading) = b.last() else { return a.len() == 1 };
        while let Some(offset) = a.len().checked_sub(b.len()) {
            let factor = base.negate(base.mul(a[a.len() - 1], base.invert(leading)));
            base.add_scaled(&mut a[offset..], factor, &b);
            a.pop();
        }
        std::mem::swap(&mut a, &mut b);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn irreducible_polynomials_are_as_many_as_gauss_counted() {
        for (q, degree, expected) in [(2usize, 1, 2), (2, 8, 30), (3, 4, 18), (4, 4, 60), (9, 3, 240)] {
            let polynomials = (0..q.pow(degree)).map(|index| {
                let tail = (0..degree).map(|position| (index / q.pow(position) % q) as u8);
                Modulus { q, coefficients: tail.chain([1]).collect() }
            });
            assert_eq!(polynomials.filter(Modulus::is_irreducible).count(), expected, "q = {q}");
        }
    }

    #[test]
    fn the_standard_binary_moduli_are_the_well_known_ones() {
        assert_eq!(Modulus::standard(2, 8).to_string(), "x^8 + x^4 + x^3 + x + 1");
        assert_eq!(Modulus::standard(2, 67).to_string(), "x^67 + x^5 + x^2 + x + 1");
        assert_eq!(Modulus::standard(2, 128).to_string(), "x^128 + x^7 + x^2 + x + 1");
    }
}
