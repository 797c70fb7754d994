//! ChaCha8 on AVX2, with a block in each 32-bit lane: eight at a time, and no shuffle between the rounds.

use std::arch::x86_64::*;

use super::block::{BUFFER_WORDS, chacha_input};

#[target_feature(enable = "avx2")]
pub fn chacha8(key: &[u8; 32], nonce: u64, first_block: u64, buffer: &mut [u64; BUFFER_WORDS]) -> usize {
    const WORDS: usize = 64;
    let mut input = [_mm256_setzero_si256(); 16];
    for (lanes, word) in input.iter_mut().zip(chacha_input(key, nonce, first_block)) {
        *lanes = _mm256_set1_epi32(word);
    }
    // The first block is a multiple of 8, so the counter does not carry.
    input[12] = _mm256_add_epi32(input[12], _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));

    let by_bytes = |low, high| _mm256_setr_epi64x(low, high, low, high);
    let by_16 = by_bytes(0x0504_0706_0100_0302, 0x0d0c_0f0e_0908_0b0a);
    let by_8 = by_bytes(0x0605_0407_0201_0003, 0x0e0d_0c0f_0a09_080b);
    let rotate_16 = |x| _mm256_shuffle_epi8(x, by_16);
    let rotate_12 = |x| _mm256_or_si256(_mm256_slli_epi32::<12>(x), _mm256_srli_epi32::<20>(x));
    let rotate_8 = |x| _mm256_shuffle_epi8(x, by_8);
    let rotate_7 = |x| _mm256_or_si256(_mm256_slli_epi32::<7>(x), _mm256_srli_epi32::<25>(x));
    let mut x = input;
    macro_rules! quarter_rounds {
        ($([$a:literal, $b:literal, $c:literal, $d:literal]),+) => {$(
            x[$a] = _mm256_add_epi32(x[$a], x[$b]); x[$d] = rotate_16(_mm256_xor_si256(x[$d], x[$a]));
            x[$c] = _mm256_add_epi32(x[$c], x[$d]); x[$b] = rotate_12(_mm256_xor_si256(x[$b], x[$c]));
            x[$a] = _mm256_add_epi32(x[$a], x[$b]); x[$d] = rotate_8(_mm256_xor_si256(x[$d], x[$a]));
            x[$c] = _mm256_add_epi32(x[$c], x[$d]); x[$b] = rotate_7(_mm256_xor_si256(x[$b], x[$c]));
        )+};
    }
    for _ in 0..4 {
        quarter_rounds!([0, 4, 8, 12], [1, 5, 9, 13], [2, 6, 10, 14], [3, 7, 11, 15]);
        quarter_rounds!([0, 5, 10, 15], [1, 6, 11, 12], [2, 7, 8, 13], [3, 4, 9, 14]);
    }

    // Each four words are transposed within the halves of the vectors, which hold the blocks i and i + 4.
    let quarters: *mut __m128i = buffer[BUFFER_WORDS - WORDS..].as_mut_ptr().cast();
    for quarter in 0..4 {
        let word = |index: usize| _mm256_add_epi32(x[4 * quarter + index], input[4 * quarter + index]);
        let a = _mm256_unpacklo_epi32(word(0), word(1));
        let b = _mm256_unpacklo_epi32(word(2), word(3));
        let c = _mm256_unpackhi_epi32(word(0), word(1));
        let d = _mm256_unpackhi_epi32(word(2), word(3));
        let blocks = [
            _mm256_unpacklo_epi64(a, b),
            _mm256_unpackhi_epi64(a, b),
            _mm256_unpacklo_epi64(c, d),
            _mm256_unpackhi_epi64(c, d),
        ];
        for (block, pair) in blocks.into_iter().enumerate() {
            // SAFETY: eight blocks of four quarters are the last `WORDS` words.
            unsafe {
                _mm256_storeu2_m128i(quarters.add(4 * (block + 4) + quarter), quarters.add(4 * block + quarter), pair)
            };
        }
    }
    WORDS
}
