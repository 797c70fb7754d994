//! Products modulo any binary polynomial, dense or sparse, from carry-less products of words.

use crate::algebra::Vector;
use crate::algebra::field::bits::Bits;

/// Barrett reduction by F = f·x^shift, whose degree N = 64·W makes every split fall between words.
#[derive(Clone)]
pub struct Barrett<const W: usize> {
    pub degree: usize,
    /// f, cut to W words: adding it cancels the bit at position m.
    pub modulus: Bits<W>,
    pub(super) shift: usize,
    /// F − x^N
    pub(super) tail: Bits<W>,
    /// ⌊x^(2N) / F⌋ − x^N
    pub(super) reciprocal: Bits<W>,
}

impl<const W: usize> Barrett<W> {
    pub fn new(modulus: Bits<W>, degree: usize) -> Self {
        let shift = 64 * W - degree;
        let tail = modulus.shift_up(shift);
        let mut reciprocal = Bits::ZERO;
        let mut remainder = tail;
        for position in (0..64 * W).rev() {
            let top = remainder.digit(64 * W - 1);
            reciprocal.set_digit(position, top);
            remainder = remainder.shift_up(1).xor(if top == 1 { tail } else { Bits::ZERO });
        }
        Self { degree, modulus, shift, tail, reciprocal }
    }

    #[inline(always)]
    pub fn times_x(&self, element: &Bits<W>) -> Bits<W> {
        let overflows = u64::from(element.digit(self.degree - 1)).wrapping_neg();
        element.shift_up(1).xor(Bits(std::array::from_fn(|word| self.modulus.0[word] & overflows)))
    }

    #[inline(always)]
    pub fn mul(&self, a: &Bits<W>, b: &Bits<W>, carryless_mul: impl Fn(u64, u64) -> u128 + Copy) -> Bits<W> {
        let (low, high) = widening_mul(&a.shift_up(self.shift), b, carryless_mul);
        let quotient = high.xor(widening_mul(&high, &self.reciprocal, carryless_mul).1);
        low.xor(widening_mul(&quotient, &self.tail, carryless_mul).0).shift_down(self.shift)
    }
}

/// The low and the high half of a product of polynomials.
#[inline(always)]
fn widening_mul<const W: usize>(
    a: &Bits<W>,
    b: &Bits<W>,
    carryless_mul: impl Fn(u64, u64) -> u128,
) -> (Bits<W>, Bits<W>) {
    let mut halves = [[0; W]; 2];
    let words = halves.as_flattened_mut();
    for i in 0..W {
        for j in 0..W {
            let product = carryless_mul(a.0[i], b.0[j]);
            words[i + j] ^= product as u64;
            words[i + j + 1] ^= (product >> 64) as u64;
        }
    }
    (Bits(halves[0]), Bits(halves[1]))
}
