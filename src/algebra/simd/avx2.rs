//! AVX2 with PCLMULQDQ: Haswell, Zen and later.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::lanes::{Lanes, entry_points, load_by_words, store_by_words};
use super::scaling::Shuffles;
use crate::algebra::base::{BaseField, NibbleProducts};
use crate::algebra::bits::Bits;

entry_points!(__m256i, "avx2,bmi1,bmi2,lzcnt,popcnt");

/// sums ← sums + factor·terms in a prime field or in characteristic 2, by a shuffle for each nibble.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn add_scaled<const N: usize>(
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
    let (p, nibble) = (_mm256_set1_epi8(q as i8), _mm256_set1_epi8(15));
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

/// The same in F_9 and F_25. A digit b₀ + p·b₁ is spread into the nibbles b₀ and b₁, which add without a carry.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn add_scaled_spread<const N: usize>(base: &BaseField, sums: &mut [u8; N], factor: u8, terms: &[u8; N]) {
    // SAFETY: each reads the 16 or 32 bytes of its argument.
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
    let (gathered, nibble) = (base.gathered_nibbles(), _mm256_set1_epi8(15));
    for (sum, term) in sums.as_chunks_mut().0.iter_mut().zip(terms.as_chunks().0) {
        let total = _mm256_add_epi8(
            spread(base.nibble_products(1), vector(sum)),
            spread(base.nibble_products(factor), vector(term)),
        );
        let low = _mm256_shuffle_epi8(table(&gathered.low), _mm256_and_si256(total, nibble));
        let high = _mm256_shuffle_epi8(table(&gathered.high), _mm256_and_si256(_mm256_srli_epi16::<4>(total), nibble));
        // SAFETY: both are 32 plain bytes.
        *sum = unsafe { transmute::<__m256i, [u8; 32]>(_mm256_add_epi8(low, high)) };
    }
}

/// For each set of lanes to keep, the permutation of 32-bit halves that moves them to the front.
static PACKINGS: [[u32; 8]; 16] = {
    let mut packings = [[0; 8]; 16];
    let mut index = 0usize;
    while index < 64 {
        let (kept, lane) = (index / 4, index as u32 % 4);
        let place = (kept & ((1 << lane) - 1)).count_ones() as usize;
        // A lane that is dropped is overwritten by the next, or lands past those kept.
        packings[kept][2 * place] = 2 * lane;
        packings[kept][2 * place + 1] = 2 * lane + 1;
        index += 1;
    }
    packings
};

/// Swaps the two middle lanes.
const SWAP_MIDDLE: i32 = 0b11_01_10_00;

/// The four words from `first` on, of the `count` that start at `from`, with zeros past the end.
#[inline(always)]
unsafe fn load_words(from: *const i64, count: usize, first: usize) -> __m256i {
    // SAFETY: the caller has AVX2, and masked lanes are not read.
    unsafe {
        let present =
            _mm256_cmpgt_epi64(_mm256_set1_epi64x(count as i64 - first as i64), _mm256_setr_epi64x(0, 1, 2, 3));
        _mm256_maskload_epi64(from.wrapping_add(first), present)
    }
}

// The trait's callers have AVX2, which is all that these intrinsics need.
#[allow(unsafe_op_in_unsafe_fn)]
impl Lanes for __m256i {
    const COUNT: usize = 4;
    type Mask = Self;

    #[inline(always)]
    unsafe fn splat(word: u64) -> Self {
        _mm256_set1_epi64x(word as i64)
    }

    #[inline(always)]
    unsafe fn broadcast(self, lane: usize) -> Self {
        let low = 2 * lane as u64;
        _mm256_permutevar8x32_epi32(self, Self::splat((low + 1) << 32 | low))
    }

    #[inline(always)]
    unsafe fn or(self, other: Self) -> Self {
        _mm256_or_si256(self, other)
    }

    #[inline(always)]
    unsafe fn is_zero(self) -> bool {
        _mm256_testz_si256(self, self) == 1
    }

    #[inline(always)]
    unsafe fn nonzero_lanes(self) -> u8 {
        !_mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(self, Self::splat(0)))) as u8 & 15
    }

    #[inline(always)]
    unsafe fn reduce(&mut self, pivot: Self, spared: u8) -> Self {
        let is_free = _mm256_cmpeq_epi64(
            _mm256_and_si256(Self::splat(spared.into()), _mm256_setr_epi64x(1, 2, 4, 8)),
            Self::splat(0),
        );
        let pivot = _mm256_and_si256(pivot, is_free);
        // AVX2 compares signed numbers only.
        let signed = _mm256_xor_si256(*self, Self::splat(1 << 63));
        let mask = _mm256_cmpgt_epi64(signed, _mm256_xor_si256(signed, pivot));
        *self = self.xor_where(mask, pivot);
        mask
    }

    #[inline(always)]
    unsafe fn xor_where(self, mask: Self, other: Self) -> Self {
        _mm256_xor_si256(self, _mm256_and_si256(mask, other))
    }

    #[inline(always)]
    unsafe fn pack(self, kept: u8) -> Self {
        _mm256_permutevar8x32_epi32(self, _mm256_loadu_si256(PACKINGS[usize::from(kept % 16)].as_ptr().cast()))
    }

    #[inline(always)]
    unsafe fn load<const W: usize>(from: *const Bits<W>, count: usize) -> [Self; W] {
        if W > 2 {
            return load_by_words(from, count);
        }
        let mut words = [load_words(from.cast(), count * W, 0); W];
        if W == 2 {
            let (front, back) = (words[0], load_words(from.cast(), count * W, 4));
            words[0] = _mm256_permute4x64_epi64::<SWAP_MIDDLE>(_mm256_unpacklo_epi64(front, back));
            words[W - 1] = _mm256_permute4x64_epi64::<SWAP_MIDDLE>(_mm256_unpackhi_epi64(front, back));
        }
        words
    }

    #[inline(always)]
    unsafe fn store<const W: usize>(words: [Self; W], to: *mut Bits<W>) {
        match W {
            1 => _mm256_storeu_si256(to.cast(), words[0]),
            2 => {
                let low = _mm256_permute4x64_epi64::<SWAP_MIDDLE>(words[0]);
                let high = _mm256_permute4x64_epi64::<SWAP_MIDDLE>(words[W - 1]);
                _mm256_storeu_si256(to.cast(), _mm256_unpacklo_epi64(low, high));
                _mm256_storeu_si256(to.add(2).cast(), _mm256_unpackhi_epi64(low, high));
            }
            _ => store_by_words(words, to),
        }
    }
}
