//! Products in a binary field with PCLMULQDQ. An element of one or two words fills one 128-bit register, low word
//! first, and stays in the vector registers until it is reduced.

use std::arch::x86_64::*;

use crate::algebra::field::bits::Bits;
use crate::algebra::kernels::Barrett;

/// `Barrett::mul` by one factor, for W ≤ 2.
#[derive(Clone, Copy)]
pub struct Multiplier<const W: usize> {
    factor: __m128i,
    /// The factor times x⁶⁴, which an element's second word multiplies. So only one word of a product overflows.
    raised: __m128i,
    reciprocal: __m128i,
    tail: __m128i,
    shift: __m128i,
}

impl<const W: usize> Multiplier<W> {
    #[inline]
    #[target_feature(enable = "avx2,bmi2,pclmulqdq")]
    pub fn new(barrett: &Barrett<W>, factor: &Bits<W>) -> Self {
        let plain = Self {
            factor: load(&factor.shift_up(barrett.shift)),
            raised: _mm_setzero_si128(),
            reciprocal: load(&barrett.reciprocal),
            tail: load(&barrett.tail),
            shift: _mm_set1_epi64x(barrett.shift as i64),
        };
        Self { raised: plain.reduce(_mm_setzero_si128(), plain.factor), ..plain }
    }

    #[inline]
    #[target_feature(enable = "avx2,bmi2,pclmulqdq")]
    pub fn times(&self, element: &Bits<W>) -> Bits<W> {
        let element = load(element);
        let first = _mm_clmulepi64_si128::<0x00>(element, self.factor);
        let product = if W == 1 {
            let quotient = _mm_xor_si128(first, _mm_clmulepi64_si128::<0x01>(first, self.reciprocal));
            _mm_srlv_epi64(_mm_xor_si128(first, _mm_clmulepi64_si128::<0x01>(quotient, self.tail)), self.shift)
        } else {
            let low = _mm_xor_si128(first, _mm_clmulepi64_si128::<0x01>(element, self.raised));
            let high = _mm_clmulepi64_si128::<0x10>(element, self.factor);
            let shifted = self.reduce(low, _mm_xor_si128(high, _mm_clmulepi64_si128::<0x11>(element, self.raised)));
            let carried = _mm_sllv_epi64(_mm_srli_si128::<8>(shifted), _mm_sub_epi64(_mm_set1_epi64x(64), self.shift));
            _mm_or_si128(_mm_srlv_epi64(shifted, self.shift), carried)
        };
        let words = [_mm_cvtsi128_si64(product) as u64, _mm_extract_epi64::<1>(product) as u64];
        Bits(std::array::from_fn(|word| words[word % 2]))
    }

    /// The remainder of low + high·x⁶⁴, for W = 2.
    #[inline]
    #[target_feature(enable = "avx2,pclmulqdq")]
    fn reduce(&self, low: __m128i, high: __m128i) -> __m128i {
        let quotient = _mm_xor_si128(high, _mm_clmulepi64_si128::<0x11>(high, self.reciprocal));
        let high = _mm_xor_si128(high, _mm_clmulepi64_si128::<0x11>(quotient, self.tail));
        _mm_xor_si128(_mm_xor_si128(low, _mm_clmulepi64_si128::<0x01>(quotient, self.tail)), _mm_slli_si128::<8>(high))
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn load<const W: usize>(element: &Bits<W>) -> __m128i {
    _mm_set_epi64x(element.word(1) as i64, element.word(0) as i64)
}

#[target_feature(enable = "avx2,bmi2,pclmulqdq")]
pub fn mul<const W: usize>(barrett: &Barrett<W>, a: &Bits<W>, b: &Bits<W>) -> Bits<W> {
    if W <= 2 {
        return Multiplier::new(barrett, a).times(b);
    }
    barrett.mul(a, b, |a, b| {
        let product = _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64));
        u128::from(_mm_extract_epi64::<1>(product) as u64) << 64 | u128::from(_mm_cvtsi128_si64(product) as u64)
    })
}

#[target_feature(enable = "avx2,bmi2,pclmulqdq")]
pub fn mul_all<const W: usize>(
    barrett: &Barrett<W>,
    factor: &Bits<W>,
    elements: &[Bits<W>],
    products: &mut Vec<Bits<W>>,
) {
    products.reserve(elements.len());
    let multiplier = Multiplier::new(barrett, factor);
    for (product, element) in products.spare_capacity_mut().iter_mut().zip(elements) {
        product.write(if W <= 2 { multiplier.times(element) } else { mul(barrett, factor, element) });
    }
    // SAFETY: one product for each element has just been written.
    unsafe { products.set_len(products.len() + elements.len()) };
}
