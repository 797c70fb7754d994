//! `Field::inner_products` on AVX2, for words whose entries fit a byte.
//!
//! Eight digits of a row select among eight such entries, and a byte shuffle does half of that for 32 rows at once.

use std::arch::x86_64::*;

use crate::algebra::field::bits::Bits;

/// A slab is the rows that share a vector, one in each byte lane.
const SLAB: usize = 32;
const MAX_PLANES: usize = 16;
const MAX_LENGTH: usize = 512;

/// For bit i of a nibble, the shuffle that puts byte i (byte i + 4 in the upper half) wherever the index has that bit.
static SELECTORS: [[u8; 32]; 4] = {
    let mut selectors = [[0x80; 32]; 4];
    let mut index = 0;
    while index < 4 * 32 {
        let bit = index / 32;
        let place = index % 32;
        if place >> bit & 1 == 1 {
            selectors[bit][place] = (bit + place / 16 * 4) as u8;
        }
        index += 1;
    }
    selectors
};

/// `Field::inner_products`, with S slabs sharing each table. Returns false if the problem is too large for this kernel.
#[target_feature(enable = "avx2,bmi2")]
pub fn inner_products<const W: usize, const S: usize>(
    planes: usize,
    word: &[Bits<W>],
    width: usize,
    pieces: &[Bits<1>],
    results: &mut [Bits<W>],
) -> bool {
    let length = word.len();
    let count = results.len();
    if width > 8 || planes * width > 64 || planes > MAX_PLANES || length > MAX_LENGTH {
        return false;
    }
    // The entries stand between zeros, which serve the digits of the neighbouring planes.
    let mut entries = [0u8; 8 + MAX_LENGTH + 8];
    entries[8..].iter_mut().zip(word).for_each(|(entry, coordinates)| *entry = coordinates.0[0] as u8);

    let nibble = _mm256_set1_epi8(15);
    let zero = _mm256_setzero_si256();
    for (first, results) in (0..).step_by(SLAB * S).zip(results.chunks_mut(SLAB * S)) {
        let mut sums = [[zero; S]; MAX_PLANES];
        let mut bytes = [[zero; 8]; S];
        let mut piece = usize::MAX;
        for (plane, totals) in sums[..planes].iter_mut().enumerate() {
            let mut sums = [zero; S];
            for byte in plane * length / 8..((plane + 1) * length).div_ceil(8) {
                if byte / 8 != piece {
                    piece = byte / 8;
                    for (slab, bytes) in bytes.iter_mut().enumerate() {
                        *bytes = transpose(pieces.get(piece * count + first + SLAB * slab..).unwrap_or_default());
                    }
                }
                let selected = entries[8 + 8 * byte - plane * length..].first_chunk().expect("zeros follow");
                let [low, high] = tables(u64::from_le_bytes(*selected));
                for slab in 0..S {
                    let digits = bytes[slab][byte % 8];
                    let by_low = _mm256_shuffle_epi8(low, _mm256_and_si256(digits, nibble));
                    let by_high = _mm256_shuffle_epi8(high, _mm256_and_si256(_mm256_srli_epi16::<4>(digits), nibble));
                    sums[slab] = _mm256_xor_si256(sums[slab], _mm256_xor_si256(by_low, by_high));
                }
            }
            *totals = sums;
        }
        for (quad, results) in results.chunks_mut(4).enumerate() {
            let mut joined = zero;
            for sums in sums[..planes].iter().rev() {
                // SAFETY: the sums have a byte for each result.
                let four = _mm_cvtsi32_si128(unsafe { sums.as_ptr().cast::<i32>().add(quad).read() });
                joined = _mm256_or_si256(
                    _mm256_sllv_epi64(joined, _mm256_set1_epi64x(width as i64)),
                    _mm256_cvtepu8_epi64(four),
                );
            }
            // SAFETY: both types are 32 plain bytes.
            let joined = unsafe { std::mem::transmute::<__m256i, [u64; 4]>(joined) };
            results.iter_mut().zip(joined).for_each(|(result, digits)| result.0[0] = digits);
        }
    }
    true
}

/// The 16 sums of the first four of eight bytes, and those of the last four, each in both halves of a vector.
#[inline]
#[target_feature(enable = "avx2")]
fn tables(bytes: u64) -> [__m256i; 2] {
    let bytes = _mm256_set1_epi64x(bytes as i64);
    let mut sums = _mm256_setzero_si256();
    for selector in &SELECTORS {
        // SAFETY: a selector has 32 bytes.
        sums =
            _mm256_xor_si256(sums, _mm256_shuffle_epi8(bytes, unsafe { _mm256_loadu_si256(selector.as_ptr().cast()) }));
    }
    [_mm256_permute4x64_epi64::<0x44>(sums), _mm256_permute4x64_epi64::<0xee>(sums)]
}

/// Vector i has byte i of each of the first 32 words. Missing words are zero.
#[inline]
#[target_feature(enable = "avx2")]
fn transpose(words: &[Bits<1>]) -> [__m256i; 8] {
    let mut padded;
    let words = match words.first_chunk::<SLAB>() {
        Some(words) => words,
        None => {
            padded = [Bits([0]); SLAB];
            padded[..words.len()].copy_from_slice(words);
            &padded
        }
    };
    let pairs: *const __m128i = words.as_ptr().cast();
    let mut vectors = [_mm256_setzero_si256(); 8];
    for (index, vector) in vectors.iter_mut().enumerate() {
        // SAFETY: there are 16 pairs of words.
        *vector = unsafe { _mm256_loadu2_m128i(pairs.add(index + 8), pairs.add(index)) };
    }
    // Four perfect shuffles turn the 16 × 8 bytes of each half into 8 × 16.
    for _ in 0..4 {
        let before = vectors;
        for pair in 0..4 {
            vectors[2 * pair] = _mm256_unpacklo_epi8(before[pair], before[pair + 4]);
            vectors[2 * pair + 1] = _mm256_unpackhi_epi8(before[pair], before[pair + 4]);
        }
    }
    vectors
}
