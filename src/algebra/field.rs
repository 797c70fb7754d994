//! The interface that decoders and samplers are written against.

use std::fmt::Debug;
use std::hash::Hash;

use num_bigint::BigUint;

use super::{Backend, Stream, plain};

/// A short vector of digits, the elements of F_q written as the integers below q.
///
/// Vectors are ordered as the integers Σ digitᵢ·qⁱ, so that no result depends on how they are stored.
pub trait Vector: Copy + Ord + Hash + Debug + Send + Sync + 'static {
    const ZERO: Self;
    /// How many digits a vector holds.
    const CAPACITY: usize;

    fn digit(&self, position: usize) -> u8;
    fn set_digit(&mut self, position: usize, digit: u8);
    /// The position of the highest nonzero digit.
    fn leading(&self) -> Option<usize>;

    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    fn unit(position: usize) -> Self {
        let mut vector = Self::ZERO;
        vector.set_digit(position, 1);
        vector
    }

    fn from_digits(digits: &[u8]) -> Self {
        let mut vector = Self::ZERO;
        for (position, &digit) in digits.iter().enumerate() {
            vector.set_digit(position, digit);
        }
        vector
    }
}

/// The field F_q\[x\] / (f) of degree m, seen as the vector space F_q^m.
///
/// The bulk operations default to the textbook loops of `plain`. A field may replace them by faster
/// ones that give the same values in the same order.
pub trait Field: Clone + Send + Sync + 'static {
    /// A field element, or the coordinates of one on some basis.
    type Element: Vector;

    fn q(&self) -> usize;
    fn degree(&self) -> usize;
    fn backend(&self) -> Backend;

    fn negate_digit(&self, digit: u8) -> u8;
    fn invert_digit(&self, digit: u8) -> u8;
    /// sum ← sum + digit·term
    fn add_scaled(&self, sum: &mut Self::Element, digit: u8, term: &Self::Element);
    fn times_x(&self, element: &Self::Element) -> Self::Element;
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    /// A vector of `length` uniform digits.
    fn random_vector(&self, stream: &mut Stream, length: usize) -> Self::Element;
    /// Σ digitᵢ·qⁱ, for a vector of `length` digits with q^length ≤ 256.
    fn small_integer(&self, vector: &Self::Element, length: usize) -> usize;

    /// The matrix product: appends Σᵢ cᵢ·rows\[i\] to `sums` for each c of `coefficients`.
    /// No c has a nonzero digit past the last row.
    fn combine(&self, rows: &[Self::Element], coefficients: &[Self::Element], sums: &mut Vec<Self::Element>) {
        self.backend().vectorize(
            #[inline(always)]
            || plain::combine(self, rows, coefficients, sums),
        );
    }

    /// Forward elimination. Returns the rank ρ, and leaves a basis in the first ρ rows: each has the
    /// leading digit 1, at a position where the later ones are zero.
    fn eliminate(&self, rows: &mut [Self::Element]) -> usize {
        self.backend().vectorize(
            #[inline(always)]
            || plain::eliminate(self, rows),
        )
    }

    /// Turns the basis left by `eliminate` into the reduced echelon basis, in increasing order.
    fn back_substitute(&self, rows: &mut [Self::Element]) {
        self.backend().vectorize(
            #[inline(always)]
            || plain::back_substitute(self, rows),
        );
    }

    /// Appends to `kernel` a basis of the kernel of the linear map sources\[i\] ↦ images\[i\], for
    /// independent sources. It overwrites `images`.
    fn kernel(&self, images: &mut [Self::Element], sources: &[Self::Element], kernel: &mut Vec<Self::Element>) {
        self.backend().vectorize(
            #[inline(always)]
            || plain::kernel(self, images, sources, kernel),
        );
    }

    /// Appends a, a·x, …, a·x^(m−1) for each a of `factors`: the matrices of multiplication by them.
    fn multiplication_matrices(&self, factors: &[Self::Element], rows: &mut Vec<Self::Element>) {
        self.backend().vectorize(
            #[inline(always)]
            || plain::multiplication_matrices(self, factors, rows),
        );
    }

    /// Σᵢ coefficientsᵢ·rows\[i\]
    #[inline(always)]
    fn combination(&self, rows: &[Self::Element], coefficients: &Self::Element) -> Self::Element {
        let mut sum = Self::Element::ZERO;
        for (position, row) in rows.iter().enumerate() {
            self.add_scaled(&mut sum, coefficients.digit(position), row);
        }
        sum
    }

    /// The coefficients that combine the independent `basis` into `element`, which lies in its span.
    fn coordinates(&self, basis: &[Self::Element], element: &Self::Element) -> Self::Element {
        let mut images = basis.to_vec();
        images.push(self.scale(self.negate_digit(1), element));
        let mut sources: Vec<_> = (0..basis.len()).map(Self::Element::unit).collect();
        sources.push(Self::Element::ZERO);
        // The last row cancels against the others, and its source gathers their coefficients.
        let mut relation = Vec::new();
        self.kernel(&mut images, &sources, &mut relation);
        relation.pop().unwrap_or(Self::Element::ZERO)
    }

    #[inline(always)]
    fn scale(&self, digit: u8, element: &Self::Element) -> Self::Element {
        let mut multiple = Self::Element::ZERO;
        self.add_scaled(&mut multiple, digit, element);
        multiple
    }

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let mut sum = *a;
        self.add_scaled(&mut sum, 1, b);
        sum
    }

    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let mut difference = *a;
        self.add_scaled(&mut difference, self.negate_digit(1), b);
        difference
    }

    /// The inverse of a nonzero element.
    fn inverse(&self, element: &Self::Element) -> Self::Element {
        let mut multiples = Vec::with_capacity(self.degree());
        self.multiplication_matrices(&[*element], &mut multiples);
        self.coordinates(&multiples, &Self::Element::unit(0))
    }

    /// The element Σ cᵢxⁱ as the integer Σ cᵢqⁱ.
    fn integer(&self, element: &Self::Element) -> BigUint {
        let digits: Vec<u8> = (0..self.degree()).map(|position| element.digit(position)).collect();
        BigUint::from_radix_le(&digits, self.q() as u32).expect("digits are below q")
    }

    fn hex(&self, element: &Self::Element) -> String {
        format!("{:#x}", self.integer(element))
    }
}
