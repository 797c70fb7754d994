//! The kernels for AVX-512 with VBMI, GFNI and VPCLMULQDQ (Ice Lake, Zen 4 and later). A vector is eight lanes of 64
//! bits, the lowest first. Bit i of a mask stands for lane i.

pub mod products;
pub mod restrict;

use std::arch::x86_64::*;

use super::lanes::{Lanes, entry_points, load_by_words, store_by_words};
use crate::algebra::field::bits::Bits;

entry_points!(__m512i, "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,gfni,bmi1,bmi2,lzcnt,popcnt");

/// The eight words from `first` on, of the `count` that start at `from`, with zeros past the end.
#[inline(always)]
unsafe fn load_words(from: *const i64, count: usize, first: usize) -> __m512i {
    let present = ((1u32 << count) - 1) >> first;
    // SAFETY: the caller has AVX-512, and masked lanes are not read.
    unsafe { _mm512_maskz_loadu_epi64(present as u8, from.wrapping_add(first)) }
}

// The trait's callers have AVX-512, which is all that these intrinsics need.
#[allow(unsafe_op_in_unsafe_fn)]
impl Lanes for __m512i {
    const COUNT: usize = 8;
    type Mask = __mmask8;

    #[inline(always)]
    unsafe fn splat(word: u64) -> Self {
        _mm512_set1_epi64(word as i64)
    }

    #[inline(always)]
    unsafe fn broadcast(self, lane: usize) -> Self {
        _mm512_permutexvar_epi64(Self::splat(lane as u64), self)
    }

    #[inline(always)]
    unsafe fn or(self, other: Self) -> Self {
        _mm512_or_si512(self, other)
    }

    #[inline(always)]
    unsafe fn is_zero(self) -> bool {
        self.nonzero_lanes() == 0
    }

    #[inline(always)]
    unsafe fn nonzero_lanes(self) -> u8 {
        _mm512_test_epi64_mask(self, self)
    }

    #[inline(always)]
    unsafe fn reduce(&mut self, pivot: Self, spared: u8) -> __mmask8 {
        let sum = _mm512_mask_xor_epi64(*self, !spared, *self, pivot);
        let mask = _mm512_cmplt_epu64_mask(sum, *self);
        // The minimum is ready sooner than the mask.
        *self = _mm512_min_epu64(*self, sum);
        mask
    }

    #[inline(always)]
    unsafe fn xor_where(self, mask: __mmask8, other: Self) -> Self {
        _mm512_mask_xor_epi64(self, mask, self, other)
    }

    #[inline(always)]
    unsafe fn pack(self, kept: u8) -> Self {
        // Merging into itself avoids a false dependency that the zeroing form has on Zen.
        _mm512_mask_compress_epi64(self, kept, self)
    }

    #[inline(always)]
    unsafe fn load<const W: usize>(from: *const Bits<W>, count: usize) -> [Self; W] {
        if W > 2 {
            return load_by_words(from, count);
        }
        let mut words = [load_words(from.cast(), count * W, 0); W];
        if W == 2 {
            let front = words[0];
            let back = load_words(from.cast(), count * W, 8);
            words[0] = _mm512_permutex2var_epi64(front, _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14), back);
            words[W - 1] = _mm512_permutex2var_epi64(front, _mm512_setr_epi64(1, 3, 5, 7, 9, 11, 13, 15), back);
        }
        words
    }

    #[inline(always)]
    unsafe fn store<const W: usize>(words: [Self; W], to: *mut Bits<W>) {
        match W {
            1 => _mm512_storeu_si512(to.cast(), words[0]),
            2 => {
                let front = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
                let back = _mm512_add_epi64(front, Self::splat(4));
                _mm512_storeu_si512(to.cast(), _mm512_permutex2var_epi64(words[0], front, words[W - 1]));
                _mm512_storeu_si512(to.add(4).cast(), _mm512_permutex2var_epi64(words[0], back, words[W - 1]));
            }
            _ => store_by_words(words, to),
        }
    }
}
