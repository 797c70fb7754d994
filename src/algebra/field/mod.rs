//! The interface that decoders and samplers are written against.

pub(super) mod base;
pub(super) mod binary;
pub(super) mod bits;
pub(super) mod bytes;
mod hex;
pub(super) mod linear_map;
mod modulus;
pub(super) mod plain;
mod siblings;

use std::fmt::Debug;
use std::hash::Hash;

use linear_map::{LinearMap, Restrictions};
use num_bigint::BigUint;

use crate::random::Stream;
use crate::system::Backend;

pub use modulus::Modulus;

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

    #[inline]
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

    /// Appends the first `count` digits.
    fn append_digits(&self, count: usize, digits: &mut Vec<u8>) {
        digits.extend((0..count).map(|position| self.digit(position)));
    }
}

/// The field F_q\[x\] / (f) of degree m, seen as the vector space F_q^m.
///
/// `plain` has textbook loops for the bulk operations. A field may use faster
/// ones that give the same values, or where a basis is not canonical, the same span.
pub trait Field: Clone + Send + Sync + 'static {
    /// A field element, or the coordinates of one on some basis.
    type Element: Vector;
    /// A piece of a vector too long for an element. Its capacity is part of the stream version.
    type Piece: Vector;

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

    /// Runs `work` on this field, compiled for the back end. Only what is inlined into it benefits.
    #[inline(always)]
    fn vectorize<T>(&self, work: impl FnOnce(&Self) -> T) -> T {
        self.backend().vectorize(
            #[inline(always)]
            || work(self),
        )
    }

    /// Appends `count` pieces of `length` uniform digits.
    fn random_pieces(&self, stream: &mut Stream, length: usize, count: usize, pieces: &mut Vec<Self::Piece>);

    /// The matrix product: appends Σᵢ cᵢ·rows\[i\] to `sums` for each c of `coefficients`.
    /// No c has a nonzero digit past the last row.
    fn combine(&self, rows: &[Self::Element], coefficients: &[Self::Element], sums: &mut Vec<Self::Element>);

    /// A matrix product with any number of rows, added to `sums`. `pieces` has the first piece of coefficients of each
    /// sum, then the second of each, and so on.
    fn combine_pieces(&self, rows: &[Self::Element], pieces: &[Self::Piece], sums: &mut [Self::Element]);

    /// For rows that `pieces` holds as in `combine_pieces`, each `planes` stretches as long as `word`: sets digit
    /// a·`width` + b of a row's result, which starts as zero, to the inner product of its stretch a with the digits b
    /// of `word`. It does so, and says so, only where that is quicker than combining.
    fn inner_products(
        &self,
        _planes: usize,
        _word: &[Self::Element],
        _width: usize,
        _pieces: &[Self::Piece],
        _results: &mut [Self::Element],
    ) -> bool {
        false
    }

    /// Appends factor·x for each x of `elements`.
    fn mul_all(&self, factor: &Self::Element, elements: &[Self::Element], products: &mut Vec<Self::Element>);

    /// Prepares `map` for `apply` and `restrict`.
    fn compile(&self, _map: &mut LinearMap<Self::Element>) {}

    /// Replaces each element by its image.
    fn apply(&self, map: &LinearMap<Self::Element>, elements: &mut Vec<Self::Element>);

    /// For each restriction, appends to `kernels` a basis of the x of its space with map(factor·x) = 0.
    fn restrict(
        &self,
        map: &LinearMap<Self::Element>,
        restrictions: &mut Restrictions<Self::Element>,
        bases: &[Self::Element],
        kernels: &mut Vec<Self::Element>,
        scratch: &mut Vec<Self::Element>,
    );

    /// How many problems `restrict` solves side by side.
    fn restriction_lanes(&self) -> usize {
        1
    }

    /// Forward elimination. It leaves a basis of the rows' span: each row has the leading digit 1, at a
    /// position where the later ones are zero.
    fn eliminate(&self, rows: &mut Vec<Self::Element>);

    /// Turns the basis left by `eliminate` into the reduced echelon basis, in increasing order.
    fn back_substitute(&self, rows: &mut [Self::Element]);

    /// Appends to `kernel` a basis of the kernel of the linear map sources\[i\] ↦ images\[i\], for
    /// independent sources. In general it gives Σ cᵢ·sources\[i\] for a basis of the relations c among the
    /// images. It takes at most m + 1 of them, and may overwrite them.
    fn kernel(&self, images: &mut Vec<Self::Element>, sources: &[Self::Element], kernel: &mut Vec<Self::Element>);

    /// Σᵢ coefficientsᵢ·rows\[i\]
    #[inline(always)]
    fn combination(&self, rows: &[Self::Element], coefficients: &impl Vector) -> Self::Element {
        let mut sum = Self::Element::ZERO;
        for (position, row) in rows.iter().enumerate() {
            self.add_scaled(&mut sum, coefficients.digit(position), row);
        }
        sum
    }

    /// The coefficients that combine the independent `basis` into `element`, which lies in its span.
    fn coordinates(&self, basis: &[Self::Element], element: &Self::Element) -> Self::Element {
        let mut images = basis.to_vec();
        images.push(self.negate(element));
        let mut sources: Vec<_> = (0..basis.len()).map(Self::Element::unit).collect();
        sources.push(Self::Element::ZERO);
        // The last row cancels against the others, and its source gathers their coefficients.
        let mut relation = Vec::new();
        self.kernel(&mut images, &sources, &mut relation);
        relation.pop().expect("the element lies in the span")
    }

    #[inline(always)]
    fn scale(&self, digit: u8, element: &Self::Element) -> Self::Element {
        let mut multiple = Self::Element::ZERO;
        self.add_scaled(&mut multiple, digit, element);
        multiple
    }

    #[inline]
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let mut sum = *a;
        self.add_scaled(&mut sum, 1, b);
        sum
    }

    #[inline]
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        let mut difference = *a;
        self.add_scaled(&mut difference, self.negate_digit(1), b);
        difference
    }

    #[inline]
    fn negate(&self, element: &Self::Element) -> Self::Element {
        self.scale(self.negate_digit(1), element)
    }

    /// element^q
    fn frobenius(&self, element: &Self::Element) -> Self::Element {
        (0..self.q().ilog2()).rev().fold(*element, |power, bit| {
            let square = self.mul(&power, &power);
            if self.q() >> bit & 1 == 1 { self.mul(&square, element) } else { square }
        })
    }

    /// The dimension of the rows' span. It leaves an eliminated basis of that in `scratch`.
    fn rank(&self, rows: &[Self::Element], scratch: &mut Vec<Self::Element>) -> usize {
        rows.clone_into(scratch);
        self.eliminate(scratch);
        scratch.len()
    }

    fn are_independent(&self, rows: &[Self::Element], scratch: &mut Vec<Self::Element>) -> bool {
        self.rank(rows, scratch) == rows.len()
    }

    /// The inverse of a nonzero element.
    fn inverse(&self, element: &Self::Element) -> Self::Element {
        let mut multiples = vec![*element; self.degree()];
        self.vectorize(
            #[inline(always)]
            |field| {
                for power in 1..multiples.len() {
                    multiples[power] = field.times_x(&multiples[power - 1]);
                }
            },
        );
        self.coordinates(&multiples, &Self::Element::unit(0))
    }

    /// The coefficients of 1, x, …, x^(m−1).
    fn digits(&self, element: &Self::Element) -> Vec<u8> {
        let mut digits = Vec::new();
        element.append_digits(self.degree(), &mut digits);
        digits
    }

    /// The element Σ cᵢxⁱ as the integer Σ cᵢqⁱ.
    fn integer(&self, element: &Self::Element) -> BigUint {
        BigUint::from_radix_le(&self.digits(element), self.q() as u32).expect("digits are below q")
    }

    /// The element Σ cᵢxⁱ for the integer Σ cᵢqⁱ.
    fn element(&self, integer: &BigUint) -> Self::Element {
        Self::Element::from_digits(&integer.to_radix_le(self.q() as u32))
    }

    /// The element's `integer`, as a `0x` string.
    fn hex(&self, element: &Self::Element) -> String {
        let mut text = String::new();
        self.write_hex(element, &mut text);
        text
    }

    /// The element with these hexadecimal digits, where the field has a quick way to it.
    fn read_hex(&self, _digits: &str) -> Option<Self::Element> {
        None
    }

    fn write_hex(&self, element: &Self::Element, text: &mut String) {
        text.push_str(&format!("{:#x}", self.integer(element)));
    }
}
