//! ChaCha8 on AVX-512, with a block in each 32-bit lane. `rand` makes four blocks at a time, and this sixteen.

use std::arch::x86_64::*;

use super::block::{BUFFER_WORDS, chacha_input};

#[target_feature(enable = "avx512f")]
pub fn chacha8(key: &[u8; 32], nonce: u64, first_block: u64, buffer: &mut [u64; BUFFER_WORDS]) -> usize {
    let mut input = [_mm512_setzero_si512(); 16];
    for (lanes, word) in input.iter_mut().zip(chacha_input(key, nonce, first_block)) {
        *lanes = _mm512_set1_epi32(word);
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
    // SAFETY: both types are 1024 plain bytes.
    *buffer = unsafe { std::mem::transmute::<[__m512i; 16], [u64; BUFFER_WORDS]>(x) };
    BUFFER_WORDS
}
