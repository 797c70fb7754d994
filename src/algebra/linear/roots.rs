//! The roots of a polynomial over the extension field. A polynomial is its coefficients, constant first.

use super::matrix::subtract_multiple;
use crate::algebra::{Field, Vector};

/// The distinct roots in the field of a monic polynomial, in increasing order.
pub fn roots<F: Field>(field: &F, polynomial: &[F::Element]) -> Vec<F::Element> {
    let one = F::Element::unit(0);
    let mut roots = Vec::new();
    let mut linear_factors = polynomial.to_vec();
    if polynomial.len() > 2 {
        // X^(q^m) − X has every element of the field as a simple root.
        let frobenius = Frobenius::new(field, polynomial);
        let mut power = (0..field.degree()).fold(frobenius.multiple_of_x(one), |power, _| frobenius.apply(&power));
        power[1] = field.sub(&power[1], &one);
        linear_factors = gcd(field, linear_factors, power);
    }
    split(field, &linear_factors, 0, &mut roots);
    roots.sort_unstable();
    roots
}

/// Appends the roots of a product of distinct linear factors, by Berlekamp's trace method.
///
/// The trace of xⁱ·X takes its values in F_q, so it sorts the roots into q classes. Two roots part at some i < m.
fn split<F: Field>(field: &F, product: &[F::Element], i: usize, roots: &mut Vec<F::Element>) {
    if product.len() <= 2 {
        return roots.extend((product.len() == 2).then(|| field.negate(&product[0])));
    }
    let frobenius = Frobenius::new(field, product);
    let mut conjugate = frobenius.multiple_of_x(F::Element::unit(i));
    let mut trace = conjugate.clone();
    for _ in 1..field.degree() {
        conjugate = frobenius.apply(&conjugate);
        trace.iter_mut().zip(&conjugate).for_each(|(sum, term)| *sum = field.add(sum, term));
    }
    for digit in 0..field.q() {
        let mut shifted = trace.clone();
        field.add_scaled(&mut shifted[0], digit as u8, &F::Element::unit(0));
        split(field, &gcd(field, product.to_vec(), shifted), i + 1, roots);
    }
}

/// The q-th power modulo a monic polynomial of degree 2 or more. It takes Σ aᵢ·Xⁱ to Σ aᵢ^q·X^(qi).
struct Frobenius<'a, F: Field> {
    field: &'a F,
    /// X^(qi), for each i below the degree.
    images: Vec<Vec<F::Element>>,
}

impl<'a, F: Field> Frobenius<'a, F> {
    fn new(field: &'a F, modulus: &[F::Element]) -> Self {
        let mut power = vec![F::Element::ZERO; modulus.len() - 1];
        power[0] = F::Element::unit(0);
        let mut images = vec![power.clone()];
        while images.len() < power.len() {
            power.splice(..0, std::iter::repeat_n(F::Element::ZERO, field.q()));
            reduce(field, &mut power, modulus);
            images.push(power.clone());
        }
        Self { field, images }
    }

    fn multiple_of_x(&self, factor: F::Element) -> Vec<F::Element> {
        let mut multiple = vec![F::Element::ZERO; self.images.len()];
        multiple[1] = factor;
        multiple
    }

    fn apply(&self, polynomial: &[F::Element]) -> Vec<F::Element> {
        let field = self.field;
        let mut power = vec![F::Element::ZERO; polynomial.len()];
        for (i, (coefficient, image)) in polynomial.iter().zip(&self.images).enumerate() {
            let coefficient = field.frobenius(coefficient);
            match power.get_mut(field.q() * i) {
                Some(unreduced) => *unreduced = coefficient,
                None => subtract_multiple(field, &mut power, &field.negate(&coefficient), image),
            }
        }
        power
    }
}

/// Replaces `polynomial` by its remainder modulo a monic divisor.
fn reduce<F: Field>(field: &F, polynomial: &mut Vec<F::Element>, divisor: &[F::Element]) {
    while let Some(offset) = polynomial.len().checked_sub(divisor.len()) {
        let top = polynomial.pop().expect("a divisor has a coefficient");
        subtract_multiple(field, &mut polynomial[offset..], &top, divisor);
    }
}

/// The monic greatest common divisor, for a monic `a`.
fn gcd<F: Field>(field: &F, mut a: Vec<F::Element>, mut b: Vec<F::Element>) -> Vec<F::Element> {
    loop {
        while b.pop_if(|top| top.is_zero()).is_some() {}
        let Some(leading) = b.last() else { return a };
        let mut monic = Vec::new();
        field.mul_all(&field.inverse(leading), &b, &mut monic);
        reduce(field, &mut a, &monic);
        b = std::mem::replace(&mut a, monic);
    }
}
