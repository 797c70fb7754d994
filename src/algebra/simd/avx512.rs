//! AVX-512 with VBMI and GFNI: Ice Lake, Zen 4 and later.

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use super::lanes::{Lanes, entry_points};
use crate::algebra::StreamKey;
use crate::algebra::binary::Bits;
use crate::algebra::stream::BUFFER_WORDS;

pub fn is_supported() -> bool {
    super::avx2::is_supported()
        && is_x86_feature_detected!("avx512f")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512dq")
        && is_x86_feature_detected!("avx512vl")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("gfni")
}

entry_points!(__m512i, "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,gfni,bmi1,bmi2,lzcnt,popcnt");

/// The byte permutation that gives byte i of lane k the byte `byte_step`·k of lane `first_lane + lane_step`·i.
const fn byte_permutation(first_lane: i8, lane_step: i8, byte_step: i8) -> __m512i {
    let mut indices = [0i8; 64];
    let mut index = 0;
    while index < 64 {
        indices[index as usize] = 8 * (first_lane + lane_step * (index % 8)) + byte_step * (index / 8);
        index += 1;
    }
    // SAFETY: any 64 bytes are a vector.
    unsafe { std::mem::transmute::<[i8; 64], __m512i>(indices) }
}

const TRANSPOSE: __m512i = byte_permutation(0, 1, 1);
const TRANSPOSE_REVERSED: __m512i = byte_permutation(7, -1, 1);
const FIRST_BYTES: __m512i = byte_permutation(0, 1, 0);

/// As `Field::combine`, in blocks of 8 × 8 bits: one GFNI instruction multiplies eight such blocks.
#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,gfni,bmi2")]
pub fn combine<const W: usize>(rows: &[Bits<W>], coefficients: &[Bits<W>], sums: &mut Vec<Bits<W>>) {
    // Lane k of blocks[j][w] maps byte j of a coefficient to byte k of word w of its sum.
    let mut blocks = [MaybeUninit::<[__m512i; W]>::uninit(); 16];
    let blocks = &mut blocks[..rows.len().div_ceil(8)];
    let antidiagonal = _mm512_set1_epi64(0x0102_0408_1020_4080);
    for (block, group) in blocks.iter_mut().zip(rows.chunks(8)) {
        // SAFETY: this function has the features.
        let mut words = unsafe { __m512i::load(group) };
        for word in &mut words {
            *word =
                _mm512_gf2p8affine_epi64_epi8::<0>(antidiagonal, _mm512_permutexvar_epi8(TRANSPOSE_REVERSED, *word));
        }
        block.write(words);
    }
    // SAFETY: there is a group of rows for each block, so all were written.
    let blocks = unsafe { blocks.assume_init_ref() };

    sums.reserve(coefficients.len() + 8);
    for group in coefficients.chunks(8) {
        let mut totals = [_mm512_setzero_si512(); W];
        // SAFETY: this function has the features.
        let words = unsafe { __m512i::load(group) };
        for (word, blocks) in words.into_iter().zip(blocks.chunks(8)) {
            let mut selector = FIRST_BYTES;
            for block in blocks {
                let bytes = _mm512_permutexvar_epi8(selector, word);
                selector = _mm512_add_epi8(selector, _mm512_set1_epi8(1));
                for (total, matrices) in totals.iter_mut().zip(block) {
                    *total = _mm512_xor_si512(*total, _mm512_gf2p8affine_epi64_epi8::<0>(bytes, *matrices));
                }
            }
        }
        for total in &mut totals {
            *total = _mm512_permutexvar_epi8(TRANSPOSE, *total);
        }
        // SAFETY: this function has the features, and `sums` has room for a whole group past its end.
        unsafe {
            store(totals, sums.as_mut_ptr().add(sums.len()));
            sums.set_len(sums.len() + group.len());
        }
    }
}

/// Sixteen ChaCha8 blocks at once, one in each 32-bit lane. It is three times as fast as `rand`'s four.
#[target_feature(enable = "avx512f")]
pub fn chacha8(name: &StreamKey, first_block: u64, buffer: &mut [u64; BUFFER_WORDS]) -> usize {
    let mut bytes = [0; 64];
    bytes[..16].copy_from_slice(b"expand 32-byte k");
    bytes[16..48].copy_from_slice(&name.key);
    bytes[48..56].copy_from_slice(&first_block.to_le_bytes());
    bytes[56..].copy_from_slice(&name.nonce.to_le_bytes());
    let mut input = [_mm512_setzero_si512(); 16];
    for (lanes, word) in input.iter_mut().zip(bytes.as_chunks().0) {
        *lanes = _mm512_set1_epi32(i32::from_le_bytes(*word));
    }
    // The first block is a multiple of 16, so the counter does not carry.
    input[12] = _mm512_add_epi32(input[12], _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));

    let mut x = input;
    macro_rules! quarter_rounds {
        ($([$a:literal, $b:literal, $c:literal, $d:literal]),+) => {
            $(x[$a] = _mm512_add_epi32(x[$a], x[$b]); x[$d] = _mm512_rol_epi32::<16>(_mm512_xor_si512(x[$d], x[$a]));)+
            $(x[$c] = _mm512_add_epi32(x[$c], x[$d]); x[$b] = _mm512_rol_epi32::<12>(_mm512_xor_si512(x[$b], x[$c]));)+
            $(x[$a] = _mm512_add_epi32(x[$a], x[$b]); x[$d] = _mm512_rol_epi32::<8>(_mm512_xor_si512(x[$d], x[$a]));)+
            $(x[$c] = _mm512_add_epi32(x[$c], x[$d]); x[$b] = _mm512_rol_epi32::<7>(_mm512_xor_si512(x[$b], x[$c]));)+
        };
    }
    for _ in 0..4 {
        quarter_rounds!([0, 4, 8, 12], [1, 5, 9, 13], [2, 6, 10, 14], [3, 7, 11, 15]);
        quarter_rounds!([0, 5, 10, 15], [1, 6, 11, 12], [2, 7, 8, 13], [3, 4, 9, 14]);
    }
    for (word, start) in x.iter_mut().zip(input) {
        *word = _mm512_add_epi32(*word, start);
    }

    // Four perfect shuffles transpose the 16 × 16 words, so that each vector is a block.
    let front = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    let back = _mm512_add_epi32(front, _mm512_set1_epi32(8));
    for _ in 0..4 {
        let before = x;
        for pair in 0..8 {
            x[2 * pair] = _mm512_permutex2var_epi32(before[pair], front, before[pair + 8]);
            x[2 * pair + 1] = _mm512_permutex2var_epi32(before[pair], back, before[pair + 8]);
        }
    }
    // SAFETY: both are 1024 plain bytes.
    *buffer = unsafe { std::mem::transmute::<[__m512i; 16], [u64; BUFFER_WORDS]>(x) };
    BUFFER_WORDS
}

/// The words from `first` to `first + 8`, with zeros past the end.
#[inline(always)]
unsafe fn load_words<const W: usize>(rows: &[Bits<W>], first: usize) -> __m512i {
    let present = ((1u32 << (rows.len() * W)) - 1) >> first;
    // SAFETY: the caller has AVX-512, and masked lanes are not read.
    unsafe { _mm512_maskz_loadu_epi64(present as u8, rows.as_ptr().cast::<i64>().wrapping_add(first)) }
}

/// Writes eight rows.
#[inline(always)]
unsafe fn store<const W: usize>(words: [__m512i; W], to: *mut Bits<W>) {
    // SAFETY: the caller has AVX-512 and room for eight rows.
    unsafe {
        if W == 1 {
            return _mm512_storeu_si512(to.cast(), words[0]);
        }
        let (front, back) =
            (_mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11), _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15));
        _mm512_storeu_si512(to.cast(), _mm512_permutex2var_epi64(words[0], front, words[W - 1]));
        _mm512_storeu_si512(to.add(4).cast(), _mm512_permutex2var_epi64(words[0], back, words[W - 1]));
    }
}

// SAFETY: the trait's callers have AVX-512, which is all that these intrinsics need.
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
    unsafe fn first(self) -> u64 {
        _mm_cvtsi128_si64(_mm512_castsi512_si128(self)) as u64
    }

    #[inline(always)]
    unsafe fn xor(self, other: Self) -> Self {
        _mm512_xor_si512(self, other)
    }

    #[inline(always)]
    unsafe fn or(self, other: Self) -> Self {
        _mm512_or_si512(self, other)
    }

    #[inline(always)]
    unsafe fn min(self, other: Self) -> Self {
        _mm512_min_epu64(self, other)
    }

    #[inline(always)]
    unsafe fn below(self, other: Self) -> __mmask8 {
        _mm512_cmplt_epu64_mask(self, other)
    }

    #[inline(always)]
    unsafe fn zero_lanes(self) -> __mmask8 {
        _mm512_testn_epi64_mask(self, self)
    }

    #[inline(always)]
    unsafe fn only_lane(lane: usize) -> __mmask8 {
        1 << lane
    }

    #[inline(always)]
    unsafe fn is_zero(self) -> bool {
        _mm512_test_epi64_mask(self, self) == 0
    }

    #[inline(always)]
    unsafe fn xor_where(self, mask: __mmask8, other: Self) -> Self {
        _mm512_mask_xor_epi64(self, mask, self, other)
    }

    #[inline(always)]
    unsafe fn replace_where(self, mask: __mmask8, other: Self) -> Self {
        _mm512_mask_mov_epi64(self, mask, other)
    }

    #[inline(always)]
    unsafe fn load<const W: usize>(rows: &[Bits<W>]) -> [Self; W] {
        let mut words = [load_words(rows, 0); W];
        if W == 2 {
            let (front, back) = (words[0], load_words(rows, 8));
            words[0] = _mm512_permutex2var_epi64(front, _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14), back);
            words[W - 1] = _mm512_permutex2var_epi64(front, _mm512_setr_epi64(1, 3, 5, 7, 9, 11, 13, 15), back);
        }
        words
    }

    #[inline(always)]
    unsafe fn store_kept<const W: usize>(mut rows: [Self; W], keep: Self, to: *mut Bits<W>) -> usize {
        let kept = _mm512_test_epi64_mask(keep, keep);
        for word in &mut rows {
            *word = _mm512_maskz_compress_epi64(kept, *word);
        }
        store(rows, to);
        kept.count_ones() as usize
    }
}
