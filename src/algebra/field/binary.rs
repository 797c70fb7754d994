//! Extension fields over q = 2.

use super::bits::Bits;
use super::linear_map::{LinearMap, Restrictions};
use super::{Field, Modulus, Vector, hex, plain, siblings};
use crate::algebra::kernels::{Barrett, BinaryKernels, sort_by_leading_bit};
use crate::random::Stream;
use crate::system::Backend;

#[derive(Clone)]
pub struct BinaryField<const W: usize> {
    kernels: BinaryKernels<W>,
}

impl<const W: usize> BinaryField<W> {
    pub fn new(modulus: &Modulus, backend: Backend) -> Self {
        let degree = modulus.degree();
        let modulus = Bits::from_digits(&modulus.coefficients()[..(degree + 1).min(64 * W)]);
        Self { kernels: BinaryKernels { backend, barrett: Barrett::new(modulus, degree) } }
    }

    /// The inverse by Euclid's algorithm. Each remainder is `element` times the cofactor beside it.
    #[inline(always)]
    fn euclid(&self, element: &Bits<W>) -> Bits<W> {
        let degree = |polynomial: &Bits<W>| polynomial.leading().expect("a nonzero element is coprime to the modulus");
        if degree(element) == 0 {
            return *element;
        }
        // The first step cancels x^m, for which there may be no room.
        let gap = self.degree() - degree(element);
        let mut u = (self.kernels.barrett.modulus.xor(element.shift_up(gap)), Bits::unit(gap));
        let mut v = (*element, Bits::unit(0));
        while degree(&u.0) > 0 {
            let gap = degree(&u.0).abs_diff(degree(&v.0));
            let is_lower = degree(&u.0) < degree(&v.0);
            let (high, low) = std::hint::select_unpredictable(is_lower, (v, u), (u, v));
            u = (high.0.xor(low.0.shift_up(gap)), high.1.xor(low.1.shift_up(gap)));
            v = low;
        }
        u.1
    }
}

impl<const W: usize> Field for BinaryField<W> {
    type Element = Bits<W>;
    type Piece = Bits<1>;

    #[inline]
    fn q(&self) -> usize {
        2
    }

    #[inline]
    fn degree(&self) -> usize {
        self.kernels.barrett.degree
    }

    #[inline]
    fn backend(&self) -> Backend {
        self.kernels.backend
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
        self.kernels.barrett.times_x(element)
    }

    #[inline]
    fn mul(&self, a: &Bits<W>, b: &Bits<W>) -> Bits<W> {
        self.kernels.mul(a, b)
    }

    #[inline(always)]
    fn random_vector(&self, stream: &mut Stream, length: usize) -> Bits<W> {
        let mut vector = Bits::ZERO;
        for word in 0..W {
            vector.0[word] = match length.saturating_sub(64 * word) {
                0 => break,
                64.. => stream.word(),
                rest => stream.bits(rest as u32),
            };
        }
        vector
    }

    #[inline(always)]
    fn small_integer(&self, vector: &Bits<W>, _: usize) -> usize {
        vector.0[0] as usize
    }

    fn read_hex(&self, digits: &str) -> Option<Bits<W>> {
        let mut element = Bits::<W>::ZERO;
        for (index, digits) in digits.as_bytes().rchunks(16).enumerate() {
            *element.0.get_mut(index)? = hex::read_word(digits)?;
        }
        Some(element).filter(|element| !digits.is_empty() && element.leading() < Some(self.degree()))
    }

    fn write_hex(&self, element: &Bits<W>, text: &mut String) {
        let top = element.leading().unwrap_or(0);
        text.push_str("0x");
        hex::write_word(element.0[top / 64], top % 64 / 4 + 1, text);
        for &word in element.0[..top / 64].iter().rev() {
            hex::write_word(word, 16, text);
        }
    }

    fn inverse(&self, element: &Bits<W>) -> Bits<W> {
        self.backend().vectorize(
            #[inline(always)]
            || self.euclid(element),
        )
    }

    fn random_pieces(&self, stream: &mut Stream, length: usize, count: usize, pieces: &mut Vec<Bits<1>>) {
        let end = pieces.len() + count;
        let mask = u64::MAX >> (64 - length);
        self.backend().vectorize(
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
        self.kernels.combine_pieces(rows, pieces, sums);
    }

    #[inline]
    fn combine(&self, rows: &[Bits<W>], coefficients: &[Bits<W>], sums: &mut Vec<Bits<W>>) {
        self.kernels.combine(rows, coefficients, sums);
    }

    #[inline]
    fn compile(&self, map: &mut LinearMap<Bits<W>>) {
        self.kernels.compile(map);
    }

    #[inline]
    fn mul_all(&self, factor: &Bits<W>, elements: &[Bits<W>], products: &mut Vec<Bits<W>>) {
        self.kernels.mul_all(factor, elements, products);
    }

    #[inline]
    fn apply(&self, map: &LinearMap<Bits<W>>, elements: &mut Vec<Bits<W>>) {
        self.kernels.apply(map, elements);
    }

    fn restrict(
        &self,
        map: &LinearMap<Bits<W>>,
        restrictions: &mut Restrictions<Bits<W>>,
        bases: &[Bits<W>],
        kernels: &mut Vec<Bits<W>>,
        scratch: &mut Vec<Bits<W>>,
    ) {
        let lanes = self.kernels.restriction_lanes();
        if lanes == 1 || !map.is_narrow {
            return siblings::restrict(self, map, restrictions, bases, kernels, scratch);
        }
        for (factors, spaces) in restrictions.factors.chunks(lanes).zip(restrictions.spaces.chunks_mut(lanes)) {
            if !self.kernels.restrict(map, factors, spaces, bases, kernels, scratch) {
                plain::restrict(self, map, factors, spaces, bases, kernels, scratch);
            }
        }
    }

    #[inline]
    fn restriction_lanes(&self) -> usize {
        self.kernels.restriction_lanes()
    }

    #[inline]
    fn inner_products(
        &self,
        planes: usize,
        word: &[Bits<W>],
        width: usize,
        pieces: &[Bits<1>],
        results: &mut [Bits<W>],
    ) -> bool {
        self.kernels.inner_products(planes, word, width, pieces, results)
    }

    fn eliminate(&self, rows: &mut Vec<Bits<W>>) {
        if !self.kernels.eliminate(rows) {
            plain::eliminate(self, rows);
        }
    }

    fn are_independent(&self, rows: &[Bits<W>], scratch: &mut Vec<Bits<W>>) -> bool {
        self.kernels.look_independent(rows) || self.rank(rows, scratch) == rows.len()
    }

    fn back_substitute(&self, rows: &mut [Bits<W>]) {
        if !self.kernels.back_substitute(rows) {
            plain::clear_leading_positions(self, rows);
            sort_by_leading_bit(rows);
        }
    }

    fn kernel(&self, images: &mut Vec<Bits<W>>, sources: &[Bits<W>], kernel: &mut Vec<Bits<W>>) {
        if !self.kernels.kernel(images, sources, kernel) {
            plain::kernel(self, images, sources, kernel);
        }
    }
}
