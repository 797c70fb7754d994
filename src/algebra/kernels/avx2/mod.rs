//! The kernels for AVX2 with PCLMULQDQ (Haswell, Zen and later). A vector is four lanes of 64 bits, the lowest first. A
//! mask is a vector whose lanes are all ones or all zeros.

pub mod digits;
pub mod inner_products;
pub mod products;
pub mod restrict;
pub mod sweep;

use std::arch::x86_64::*;

use super::lanes::{Lanes, entry_points, load_by_words, store_by_words};
use crate::algebra::field::bits::Bits;

entry_points!(__m256i, "avx2,bmi1,bmi2,lzcnt,popcnt");

/// For each set of lanes to keep, the permutation of 32-bit halves that moves them to the front.
static PACKINGS: [[u32; 8]; 16] = {
    let mut packings = [[0; 8]; 16];
    let mut index = 0usize;
    while index < 64 {
        let kept = index / 4;
        let lane = index as u32 % 4;
        let place = (kept & ((1 << lane) - 1)).count_ones() as usize;
        // A lane that is dropped is overwritten by the next, or lands past those kept.
        packings[kept][2 * place] = 2 * lane;
        packings[kept][2 * place + 1] = 2 * lane + 1;
        index += 1;
    }
    packings
};

/// The permutation that swaps the two middle lanes.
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
            let front = words[0];
            let back = load_words(from.cast(), count * W, 4);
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
