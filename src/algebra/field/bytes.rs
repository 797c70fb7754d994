//! Extension fields over q > 2, with a byte for each digit.

use std::cmp::Ordering;

use super::base::BaseField;
use super::linear_map::{LinearMap, Restrictions};
use super::{Field, Modulus, Vector, plain, siblings};
use crate::algebra::kernels::Scaling;
use crate::random::Stream;
use crate::system::Backend;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Bytes<const N: usize>([u8; N]);

impl<const N: usize> Bytes<N> {
    fn random(stream: &mut Stream, length: usize, q: usize) -> Self {
        let mut vector = Self::ZERO;
        stream.fill_digits(&mut vector.0[..length], q);
        vector
    }
}

impl<const N: usize> Ord for Bytes<N> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.iter().rev().cmp(other.0.iter().rev())
    }
}

impl<const N: usize> PartialOrd for Bytes<N> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<const N: usize> Vector for Bytes<N> {
    const ZERO: Self = Self([0; N]);
    const CAPACITY: usize = N;

    #[inline(always)]
    fn digit(&self, position: usize) -> u8 {
        self.0[position]
    }

    #[inline(always)]
    fn set_digit(&mut self, position: usize, digit: u8) {
        self.0[position] = digit;
    }

    #[inline(always)]
    fn leading(&self) -> Option<usize> {
        let words = self.0.as_chunks::<8>().0;
        let top = words.iter().rposition(|word| *word != [0; 8])?;
        Some(8 * top + u64::from_le_bytes(words[top]).ilog2() as usize / 8)
    }
}

#[derive(Clone)]
pub struct ByteField<const N: usize> {
    base: &'static BaseField,
    degree: usize,
    backend: Backend,
    scaling: Scaling,
    /// The negated modulus, cut to N digits: adding a multiple of it cancels the digit at position m.
    negated_modulus: Bytes<N>,
}

impl<const N: usize> ByteField<N> {
    pub fn new(modulus: &Modulus, backend: Backend) -> Self {
        let base = BaseField::of(modulus.q());
        let negated: Vec<u8> = modulus.coefficients().iter().take(N).map(|&c| base.negate(c)).collect();
        Self {
            base,
            degree: modulus.degree(),
            backend,
            scaling: Scaling::choose(base, backend),
            negated_modulus: Bytes::from_digits(&negated),
        }
    }
}

impl<const N: usize> Field for ByteField<N> {
    type Element = Bytes<N>;
    type Piece = Bytes<32>;

    fn q(&self) -> usize {
        self.base.q()
    }

    fn degree(&self) -> usize {
        self.degree
    }

    fn backend(&self) -> Backend {
        self.backend
    }

    #[inline(always)]
    fn negate_digit(&self, digit: u8) -> u8 {
        self.base.negate(digit)
    }

    #[inline(always)]
    fn invert_digit(&self, digit: u8) -> u8 {
        self.base.invert(digit)
    }

    #[inline(always)]
    fn add_scaled(&self, sum: &mut Bytes<N>, digit: u8, term: &Bytes<N>) {
        // On copies, the compiler sees that nothing overlaps and keeps both in registers.
        let mut total = sum.0;
        let term = term.0;
        self.scaling.add_scaled(self.base, &mut total, digit, &term);
        sum.0 = total;
    }

    #[inline(always)]
    fn times_x(&self, element: &Bytes<N>) -> Bytes<N> {
        let mut shifted = Bytes::ZERO;
        shifted.0[1..].copy_from_slice(&element.0[..N - 1]);
        self.add_scaled(&mut shifted, element.0[self.degree - 1], &self.negated_modulus);
        shifted
    }

    fn mul(&self, a: &Bytes<N>, b: &Bytes<N>) -> Bytes<N> {
        self.vectorize(
            #[inline(always)]
            |field| {
                let mut product = Bytes::ZERO;
                for &digit in b.0[..field.degree].iter().rev() {
                    product = field.times_x(&product);
                    field.add_scaled(&mut product, digit, a);
                }
                product
            },
        )
    }

    #[inline(always)]
    fn vectorize<T>(&self, work: impl FnOnce(&Self) -> T) -> T {
        self.scaling.specialize(
            #[inline(always)]
            |scaling| work(&Self { scaling, ..*self }),
        )
    }

    fn random_vector(&self, stream: &mut Stream, length: usize) -> Bytes<N> {
        Bytes::random(stream, length, self.q())
    }

    fn random_pieces(&self, stream: &mut Stream, length: usize, count: usize, pieces: &mut Vec<Bytes<32>>) {
        pieces.extend((0..count).map(|_| Bytes::random(stream, length, self.q())));
    }

    fn small_integer(&self, vector: &Bytes<N>, length: usize) -> usize {
        vector.0[..length].iter().rev().fold(0, |sum, &digit| sum * self.q() + usize::from(digit))
    }

    fn combine(&self, rows: &[Bytes<N>], coefficients: &[Bytes<N>], sums: &mut Vec<Bytes<N>>) {
        self.vectorize(
            #[inline(always)]
            |field| plain::combine(field, rows, coefficients, sums),
        );
    }

    fn combine_pieces(&self, rows: &[Bytes<N>], pieces: &[Bytes<32>], sums: &mut [Bytes<N>]) {
        self.vectorize(
            #[inline(always)]
            |field| plain::combine_pieces(field, rows, pieces, sums),
        );
    }

    fn mul_all(&self, factor: &Bytes<N>, elements: &[Bytes<N>], products: &mut Vec<Bytes<N>>) {
        self.vectorize(
            #[inline(always)]
            |field| plain::mul_all(field, factor, elements, products),
        );
    }

    fn apply(&self, map: &LinearMap<Bytes<N>>, elements: &mut Vec<Bytes<N>>) {
        self.vectorize(
            #[inline(always)]
            |field| plain::apply(field, map, elements),
        );
    }

    fn restrict(
        &self,
        map: &LinearMap<Bytes<N>>,
        restrictions: &mut Restrictions<Bytes<N>>,
        bases: &[Bytes<N>],
        kernels: &mut Vec<Bytes<N>>,
        scratch: &mut Vec<Bytes<N>>,
    ) {
        siblings::restrict(self, map, restrictions, bases, kernels, scratch);
    }

    fn eliminate(&self, rows: &mut Vec<Bytes<N>>) {
        self.vectorize(
            #[inline(always)]
            |field| plain::eliminate(field, rows),
        );
    }

    fn back_substitute(&self, rows: &mut [Bytes<N>]) {
        self.vectorize(
            #[inline(always)]
            |field| plain::back_substitute(field, rows),
        );
    }

    fn kernel(&self, images: &mut Vec<Bytes<N>>, sources: &[Bytes<N>], kernel: &mut Vec<Bytes<N>>) {
        self.vectorize(
            #[inline(always)]
            |field| plain::kernel(field, images, sources, kernel),
        );
    }
}
