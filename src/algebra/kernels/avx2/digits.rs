//! Scaling and adding digits that take a byte each.
//!
//! A vector holds 32 digits, one in each byte lane. A table of 16 products stands in both halves of a vector, since a
//! byte shuffle looks up within its own half.

use std::arch::x86_64::*;
use std::mem::transmute;

use crate::algebra::field::base::{BaseField, NibbleProducts};
use crate::algebra::kernels::shuffles::Shuffles;

/// sums ← sums + factor·terms in a prime field or in characteristic 2, by a shuffle for each nibble.
#[inline]
#[target_feature(enable = "avx2")]
pub fn add_scaled<const N: usize>(
    shuffles: Shuffles,
    q: u8,
    sums: &mut [u8; N],
    factor: &NibbleProducts,
    terms: &[u8; N],
) {
    // SAFETY: each pair of types is the same number of plain bytes.
    let (vector, bytes, table) = unsafe {
        (
            |bytes: [u8; 32]| transmute::<[u8; 32], __m256i>(bytes),
            |vector: __m256i| transmute::<__m256i, [u8; 32]>(vector),
            |bytes: [u8; 16]| _mm256_broadcastsi128_si256(transmute::<[u8; 16], __m128i>(bytes)),
        )
    };
    let p = _mm256_set1_epi8(q as i8);
    let nibble = _mm256_set1_epi8(15);
    let add = |a, b| match shuffles {
        Shuffles::BinaryNibble | Shuffles::BinaryByte => _mm256_xor_si256(a, b),
        Shuffles::PrimeNibble => _mm256_min_epu8(_mm256_add_epi8(a, b), _mm256_sub_epi8(_mm256_add_epi8(a, b), p)),
        Shuffles::PrimeSquare => unreachable!("it has a kernel of its own"),
        Shuffles::PrimeByte => {
            // a + b may not fit in a byte, so this is a − (p − b), plus p if that borrows.
            let gap = _mm256_sub_epi8(p, b);
            let has_no_borrow = _mm256_cmpeq_epi8(_mm256_max_epu8(a, gap), a);
            _mm256_add_epi8(_mm256_sub_epi8(a, gap), _mm256_andnot_si256(has_no_borrow, p))
        }
    };
    for (sum, term) in sums.as_chunks_mut().0.iter_mut().zip(terms.as_chunks().0) {
        let term = vector(*term);
        let mut product = _mm256_shuffle_epi8(table(factor.low), _mm256_and_si256(term, nibble));
        if matches!(shuffles, Shuffles::BinaryByte | Shuffles::PrimeByte) {
            let high = _mm256_and_si256(_mm256_srli_epi16::<4>(term), nibble);
            product = add(product, _mm256_shuffle_epi8(table(factor.high), high));
        }
        *sum = bytes(add(vector(*sum), product));
    }
}

/// sums ← sums + factor·terms in F_9 and F_25. A digit b₀ + p·b₁ is spread into the nibbles b₀ and b₁, which add
/// without a carry.
#[inline]
#[target_feature(enable = "avx2")]
pub fn add_scaled_spread<const N: usize>(base: &BaseField, sums: &mut [u8; N], factor: u8, terms: &[u8; N]) {
    // SAFETY: each closure reads the 16 or 32 bytes of its argument.
    let (vector, table) = unsafe {
        (
            |bytes: &[u8; 32]| _mm256_loadu_si256(bytes.as_ptr().cast()),
            |bytes: &[u8; 16]| _mm256_broadcastsi128_si256(_mm_loadu_si128(bytes.as_ptr().cast())),
        )
    };
    // A shuffle gives 0 for a negative index, so each half of the table answers only for its own digits.
    let spread = |products: &NibbleProducts, digits| {
        let low = _mm256_shuffle_epi8(table(&products.low), _mm256_add_epi8(digits, _mm256_set1_epi8(112)));
        _mm256_or_si256(low, _mm256_shuffle_epi8(table(&products.high), _mm256_sub_epi8(digits, _mm256_set1_epi8(16))))
    };
    let gathered = base.gathered_nibbles();
    let nibble = _mm256_set1_epi8(15);
    for (sum, term) in sums.as_chunks_mut().0.iter_mut().zip(terms.as_chunks().0) {
        let total = _mm256_add_epi8(
            spread(base.nibble_products(1), vector(sum)),
            spread(base.nibble_products(factor), vector(term)),
        );
        let low = _mm256_shuffle_epi8(table(&gathered.low), _mm256_and_si256(total, nibble));
        let high = _mm256_shuffle_epi8(table(&gathered.high), _mm256_and_si256(_mm256_srli_epi16::<4>(total), nibble));
        // SAFETY: both types are 32 plain bytes.
        *sum = unsafe { transmute::<__m256i, [u8; 32]>(_mm256_add_epi8(low, high)) };
    }
}
