//! Extension fields over q = 2, with 64 digits to a word.

use std::cmp::Ordering;

use super::field::{LinearMap, Restrictions};
use super::simd::Barrett;
use super::{Backend, Field, Modulus, Stream, Vector};

/// W words of bits, the least significant first.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub struct Bits<const W: usize>(pub [u64; W]);

impl<const W: usize> Bits<W> {
    #[inline(always)]
    pub fn xor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] ^ other.0[word]))
    }

    #[inline(always)]
    pub fn word(&self, index: usize) -> u64 {
        if index < W { self.0[index] } else { 0 }
    }

    #[inline(always)]
    pub fn shift_up(self, bits: usize) -> Self {
        if W == 1 {
            return Self([self.0[0] << bits; W]);
        } else if W == 2 && bits < 64 {
            // With `^` for `|`, the compiler avoids a double shift that is slow on Zen.
            let words = [self.0[0] << bits, self.word(1) << bits ^ self.0[0] >> 1 >> (63 - bits)];
            return Self(std::array::from_fn(|word| words[word]));
        }
        Self(std::array::from_fn(|word| {
            let source = word.wrapping_sub(bits / 64);
            let pair = u128::from(self.word(source)) << 64 | u128::from(self.word(source.wrapping_sub(1)));
            (pair << (bits % 64) >> 64) as u64
        }))
    }

    #[inline(always)]
    pub fn shift_down(self, bits: usize) -> Self {
        Self(std::array::from_fn(|word| {
            let source = word + bits / 64;
            let pair = u128::from(self.word(source + 1)) << 64 | u128::from(self.word(source));
            (pair >> (bits % 64)) as u64
        }))
    }
}

impl<const W: usize> Ord for Bits<W> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.iter().rev().cmp(other.0.iter().rev())
    }
}

impl<const W: usize> PartialOrd for Bits<W> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<const W: usize> Vector for Bits<W> {
    const ZERO: Self = Self([0; W]);
    const CAPACITY: usize = 64 * W;

    #[inline(always)]
    fn digit(&self, position: usize) -> u8 {
        debug_assert!(position < Self::CAPACITY);
        // `% W` changes nothing, and lets the compiler drop the bounds check.
        (self.0[position / 64 % W] >> (position % 64) & 1) as u8
    }

    #[inline(always)]
    fn set_digit(&mut self, position: usize, digit: u8) {
        let word = &mut self.0[position / 64];
        *word = *word & !(1 << (position % 64)) | u64::from(digit) << (position % 64);
    }

    #[inline(always)]
    fn unit(position: usize) -> Self {
        Self(std::array::from_fn(|word| u64::from(word == position / 64) << (position % 64)))
    }

    #[inline(always)]
    fn leading(&self) -> Option<usize> {
        let top = self.0.iter().rposition(|&word| word != 0)?;
        Some(64 * top + self.0[top].ilog2() as usize)
    }
}

#[derive(Clone)]
pub struct BinaryField<const W: usize> {
    degree: usize,
    pub(super) backend: Backend,
    /// The modulus, cut to W words: adding it cancels the bit at position m.
    modulus: Bits<W>,
    pub(super) barrett: Barrett<W>,
}

impl<const W: usize> BinaryField<W> {
    pub fn new(modulus: &Modulus, backend: Backend) -> Self {
        let degree = modulus.degree();
        let modulus = Bits::from_digits(&modulus.coefficients()[..(degree + 1).min(64 * W)]);
        Self { degree, backend, modulus, barrett: Barrett::new(modulus, degree) }
    }

    /// The inverse by Euclid's algorithm. Each remainder is `element` times the cofactor beside it.
    #[inline(always)]
    fn euclid(&self, element: &Bits<W>) -> Bits<W> {
        let degree = |polynomial: &Bits<W>| polynomial.leading().expect("a nonzero element is coprime to the modulus");
        if degree(element) == 0 {
            return *element;
        }
        // The first step cancels x^m, for which there may be no room.
        let gap = self.degree - degree(element);
        let (mut u, mut v) = ((self.modulus.xor(element.shift_up(gap)), Bits::unit(gap)), (*element, Bits::unit(0)));
        while degree(&u.0) > 0 {
            let (gap, is_lower) = (degree(&u.0).abs_diff(degree(&v.0)), degree(&u.0) < degree(&v.0));
            let (high, low) = std::hint::select_unpredictable(is_lower, (v, u), (u, v));
            (u, v) = ((high.0.xor(low.0.shift_up(gap)), high.1.xor(low.1.shift_up(gap))), low);
        }
        u.1
    }
}

impl<const W: usize> Field for BinaryField<W> {
    type Element = Bits<W>;
    type Piece = Bits<1>;

    fn q(&self) -> usize {
        2
    }

    fn degree(&self) -> usize {
        self.degree
    }

    fn backend(&self) -> Backend {
        self.backend
    }

    #[inline(always)]
    fn negate_digit(&self, digit: u8) -> u8 {
        digit
    }

    #[inline(always)]
    fn invert_digit(&self, _: u8) -> u8 {
        1
    }

    #[inline(always)]
    fn add_scaled(&self, sum: &mut Bits<W>, digit: u8, term: &Bits<W>) {
        let mask = u64::from(digit).wrapping_neg();
        *sum = sum.xor(Bits(std::array::from_fn(|word| term.0[word] & mask)));
    }

    #[inline(always)]
    fn times_x(&self, element: &Bits<W>) -> Bits<W> {
        let mut shifted = element.shift_up(1);
        self.add_scaled(&mut shifted, element.digit(self.degree - 1), &self.modulus);
        shifted
    }

    #[inline]
    fn mul(&self, a: &Bits<W>, b: &Bits<W>) -> Bits<W> {
        self.fast_mul(a, b)
    }

    #[inline(always)]
    fn random_vector(&self, stream: &mut Stream, length: usize) -> Bits<W> {
        Bits(std::array::from_fn(|word| match length.saturating_sub(64 * word) {
            0 => 0,
            64.. => stream.word(),
            rest => stream.bits(rest as u32),
        }))
    }

    #[inline(always)]
    fn small_integer(&self, vector: &Bits<W>, _: usize) -> usize {
        vector.0[0] as usize
    }

    fn hex(&self, element: &Bits<W>) -> String {
        let top = element.leading().unwrap_or(0) / 64;
        element.0[..top].iter().rev().fold(format!("{:#x}", element.0[top]), |high, word| format!("{high}{word:016x}"))
    }

    fn inverse(&self, element: &Bits<W>) -> Bits<W> {
        self.backend.vectorize(
            #[inline(always)]
            || self.euclid(element),
        )
    }

    fn random_pieces(&self, stream: &mut Stream, length: usize, count: usize, pieces: &mut Vec<Bits<1>>) {
        let (end, mask) = (pieces.len() + count, u64::MAX >> (64 - length));
        self.backend.vectorize(
            #[inline(always)]
            || {
                while pieces.len() < end {
                    pieces.extend(stream.words(end - pieces.len()).iter().map(|word| Bits([word & mask])));
                }
            },
        );
    }

    #[inline]
    fn combine_pieces(&self, rows: &[Bits<W>], pieces: &[Bits<1>], sums: &mut [Bits<W>]) {
        self.fast_combine_pieces(rows, pieces, sums);
    }

    #[inline]
    fn combine(&self, rows: &[Bits<W>], coefficients: &[Bits<W>], sums: &mut Vec<Bits<W>>) {
        self.fast_combine(rows, coefficients, sums);
    }

    #[inline]
    fn compile(&self, map: &mut LinearMap<Bits<W>>) {
        self.fast_compile(map);
    }

    #[inline]
    fn mul_all(&self, factor: &Bits<W>, elements: &[Bits<W>], products: &mut Vec<Bits<W>>) {
        self.fast_mul_all(factor, elements, products);
    }

    #[inline]
    fn apply(&self, map: &LinearMap<Bits<W>>, elements: &mut Vec<Bits<W>>) {
        self.fast_apply(map, elements);
    }

    #[inline]
    fn restrict(
        &self,
        map: &LinearMap<Bits<W>>,
        restrictions: &mut Restrictions<Bits<W>>,
        bases: &[Bits<W>],
        kernels: &mut Vec<Bits<W>>,
        scratch: &mut Vec<Bits<W>>,
    ) {
        self.fast_restrict(map, restrictions, bases, kernels, scratch);
    }

    fn restricts_in_parallel(&self) -> bool {
        self.has_lane_restrict()
    }

    #[inline]
    fn eliminate(&self, rows: &mut Vec<Bits<W>>) {
        self.fast_eliminate(rows);
    }

    #[inline]
    fn back_substitute(&self, rows: &mut [Bits<W>]) {
        self.fast_back_substitute(rows);
    }

    #[inline]
    fn kernel(&self, images: &mut Vec<Bits<W>>, sources: &[Bits<W>], kernel: &mut Vec<Bits<W>>) {
        self.fast_kernel(images, sources, kernel);
    }
}
