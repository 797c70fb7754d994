//! AVX2 with PCLMULQDQ: Haswell, Zen and later.

use std::arch::x86_64::*;

use super::Barrett;
use super::lanes::{Lanes, entry_points};
use crate::algebra::binary::Bits;

pub fn is_supported() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("pclmulqdq")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

entry_points!(__m256i, "avx2,bmi1,bmi2,lzcnt,popcnt");

#[target_feature(enable = "avx2,bmi2,pclmulqdq")]
pub fn mul<const W: usize>(barrett: &Barrett<W>, a: &Bits<W>, b: &Bits<W>) -> Bits<W> {
    barrett.mul(a, b, |a, b| {
        let product = _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64));
        u128::from(_mm_extract_epi64::<1>(product) as u64) << 64 | u128::from(_mm_cvtsi128_si64(product) as u64)
    })
}

/// For each set of lanes to drop, the permutation of 32-bit halves that moves the others to the front.
static PACKINGS: [[u32; 8]; 16] = {
    let mut packings = [[0; 8]; 16];
    let (mut index, mut kept) = (0, 0);
    while index < 64 {
        let (dropped, lane) = (index / 4, index as u32 % 4);
        if lane == 0 {
            kept = 0;
        }
        if dropped >> lane & 1 == 0 {
            packings[dropped][2 * kept] = 2 * lane;
            packings[dropped][2 * kept + 1] = 2 * lane + 1;
            kept += 1;
        }
        index += 1;
    }
    packings
};

/// Swaps the two middle lanes.
const SWAP_MIDDLE: i32 = 0b11_01_10_00;

/// The words from `first` to `first + 4`, with zeros past the end.
#[inline(always)]
unsafe fn load_words<const W: usize>(rows: &[Bits<W>], first: usize) -> __m256i {
    // SAFETY: the caller has AVX2, and masked lanes are not read.
    unsafe {
        let left = _mm256_set1_epi64x((rows.len() * W) as i64 - first as i64);
        let present = _mm256_cmpgt_epi64(left, _mm256_setr_epi64x(0, 1, 2, 3));
        _mm256_maskload_epi64(rows.as_ptr().cast::<i64>().wrapping_add(first), present)
    }
}

// SAFETY: the trait's callers have AVX2, which is all that these intrinsics need.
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
    unsafe fn first(self) -> u64 {
        _mm_cvtsi128_si64(_mm256_castsi256_si128(self)) as u64
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        _mm256_xor_si256(self, other)
    }

    #[inline(always)]
    unsafe fn or(self, other: Self) -> Self {
        _mm256_or_si256(self, other)
    }

    #[inline(always)]
    unsafe fn min(self, other: Self) -> Self {
        self.replace_where(other.below(self), other)
    }

    #[inline(always)]
    unsafe fn below(self, other: Self) -> Self {
        // AVX2 compares signed numbers only.
        let sign = Self::splat(1 << 63);
        _mm256_cmpgt_epi64(other.xor(sign), self.xor(sign))
    }

    #[inline(always)]
    unsafe fn zero_lanes(self) -> Self {
        _mm256_cmpeq_epi64(self, _mm256_setzero_si256())
    }

    #[inline(always)]
    unsafe fn only_lane(lane: usize) -> Self {
        _mm256_cmpeq_epi64(Self::splat(lane as u64), _mm256_setr_epi64x(0, 1, 2, 3))
    }

    #[inline(always)]
    unsafe fn is_zero(self) -> bool {
        _mm256_testz_si256(self, self) == 1
    }

    #[inline(always)]
    unsafe fn xor_where(self, mask: Self, other: Self) -> Self {
        self.xor(_mm256_and_si256(mask, other))
    }

    #[inline(always)]
    unsafe fn replace_where(self, mask: Self, other: Self) -> Self {
        _mm256_blendv_epi8(self, other, mask)
    }

    #[inline(always)]
    unsafe fn load<const W: usize>(rows: &[Bits<W>]) -> [Self; W] {
        let mut words = [load_words(rows, 0); W];
        if W == 2 {
            let (front, back) = (words[0], load_words(rows, 4));
            words[0] = _mm256_permute4x64_epi64::<SWAP_MIDDLE>(_mm256_unpacklo_epi64(front, back));
            words[W - 1] = _mm256_permute4x64_epi64::<SWAP_MIDDLE>(_mm256_unpackhi_epi64(front, back));
        }
        words
    }

    #[inline(always)]
    unsafe fn store_kept<const W: usize>(rows: [Self; W], keep: Self, to: *mut Bits<W>) -> usize {
        let dropped = _mm256_movemask_pd(_mm256_castsi256_pd(keep.zero_lanes())) as usize;
        let packing = _mm256_loadu_si256(PACKINGS[dropped % 16].as_ptr().cast());
        let low = _mm256_permutevar8x32_epi32(rows[0], packing);
        if W == 1 {
            _mm256_storeu_si256(to.cast(), low);
        } else {
            let low = _mm256_permute4x64_epi64::<SWAP_MIDDLE>(low);
            let high = _mm256_permute4x64_epi64::<SWAP_MIDDLE>(_mm256_permutevar8x32_epi32(rows[W - 1], packing));
            _mm256_storeu_si256(to.cast(), _mm256_unpacklo_epi64(low, high));
            _mm256_storeu_si256(to.add(2).cast(), _mm256_unpackhi_epi64(low, high));
        }
        Self::COUNT - dropped.count_ones() as usize
    }
}
