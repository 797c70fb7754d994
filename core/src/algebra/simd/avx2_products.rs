//! Products in a binary field with PCLMULQDQ. Those of one or two words never leave the vector registers.

use std::arch::x86_64::*;

use super::Barrett;
use crate::algebra::bits::Bits;

/// `Barrett::mul` by one factor, for W ≤ 2.
#[derive(Clone, Copy)]
pub struct Multiplier<const W: usize> {
    factor: __m128i,
    reciprocal: __m128i,
    tail: __m128i,
    shift: __m128i,
}

impl<const W: usize> Multiplier<W> {
    #[inline]
    #[target_feature(enable = "avx2,bmi2,pclmulqdq")]
    pub fn new(barrett: &Barrett<W>, factor: &Bits<W>) -> Self {
        Self {
            factor: load(&factor.shift_up(barrett.shift)),
            reciprocal: load(&barrett.reciprocal),
            tail: load(&barrett.tail),
            shift: _mm_cvtsi64_si128(barrett.shift as i64),
        }
    }

    #[inline]
    #[target_feature(enable = "avx2,bmi2,pclmulqdq")]
    pub fn times(&self, element: &Bits<W>) -> Bits<W> {
        let product = if W == 1 {
            let wide = _mm_clmulepi64_si128::<0x00>(load(element), self.factor);
            let quotient = _mm_xor_si128(wide, _mm_clmulepi64_si128::<0x01>(wide, self.reciprocal));
            _mm_srl_epi64(_mm_xor_si128(wide, _mm_clmulepi64_si128::<0x01>(quotient, self.tail)), self.shift)
        } else {
            let [low, high] = widening_mul(load(element), self.factor);
            let quotient = _mm_xor_si128(high, widening_mul(high, self.reciprocal)[1]);
            let shifted = _mm_xor_si128(low, widening_mul(quotient, self.tail)[0]);
            let carried = _mm_sll_epi64(_mm_srli_si128::<8>(shifted), _mm_sub_epi64(_mm_cvtsi64_si128(64), self.shift));
            _mm_or_si128(_mm_srl_epi64(shifted, self.shift), carried)
        };
        let words = [_mm_cvtsi128_si64(product) as u64, _mm_extract_epi64::<1>(product) as u64];
        Bits(std::array::from_fn(|word| words[word % 2]))
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn load<const W: usize>(element: &Bits<W>) -> __m128i {
    _mm_set_epi64x(element.word(1) as i64, element.word(0) as i64)
}

/// The low and the high half. The compiler drops the products that an unused half needs.
#[inline]
#[target_feature(enable = "avx2,pclmulqdq")]
fn widening_mul(a: __m128i, b: __m128i) -> [__m128i; 2] {
    let middle = _mm_xor_si128(_mm_clmulepi64_si128::<0x01>(a, b), _mm_clmulepi64_si128::<0x10>(a, b));
    [
        _mm_xor_si128(_mm_clmulepi64_si128::<0x00>(a, b), _mm_slli_si128::<8>(middle)),
        _mm_xor_si128(_mm_clmulepi64_si128::<0x11>(a, b), _mm_srli_si128::<8>(middle)),
    ]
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
    // SAFETY: so many have just been written.
    unsafe { products.set_len(products.len() + elements.len()) };
}
