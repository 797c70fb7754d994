//! Kernels in plain Rust, for any CPU.

use rand::rngs::ChaCha8Rng;
use rand::{Rng, SeedableRng};

use crate::algebra::binary::{BinaryField, Bits};
use crate::algebra::stream::BUFFER_WORDS;
use crate::algebra::{StreamKey, Vector, plain};

pub fn chacha8(name: &StreamKey, first_block: u64, buffer: &mut [u64; BUFFER_WORDS]) -> usize {
    // The generator makes four blocks at a time.
    const WORDS: usize = 32;
    let mut generator = ChaCha8Rng::from_seed(name.key);
    generator.set_stream(name.nonce);
    generator.set_block_pos(first_block);
    let mut bytes = [[0; 8]; WORDS];
    generator.fill_bytes(bytes.as_flattened_mut());
    buffer[BUFFER_WORDS - WORDS..].copy_from_slice(&bytes.map(u64::from_le_bytes));
    WORDS
}

/// Four bits of `b` at a time, from a table of the multiples of `a`.
#[inline]
pub fn carryless_mul(a: u64, b: u64) -> u128 {
    let mut multiples = [0; 16];
    for index in 1..16 {
        multiples[index] = multiples[index / 2] << 1 ^ if index % 2 == 1 { u128::from(a) } else { 0 };
    }
    (0..16).rev().fold(0, |product, nibble| product << 4 ^ multiples[(b >> (4 * nibble) & 15) as usize])
}

/// The method of the Four Russians: a table of the 16 sums of each four rows.
#[inline(always)]
pub fn combine<const W: usize>(
    field: &BinaryField<W>,
    rows: &[Bits<W>],
    coefficients: &[Bits<W>],
    sums: &mut Vec<Bits<W>>,
) {
    if coefficients.len() < 4 {
        return plain::combine(field, rows, coefficients, sums);
    }
    let start = sums.len();
    sums.resize(start + coefficients.len(), Bits::ZERO);
    for (byte, group) in rows.chunks(8).enumerate() {
        let (low, high) = (sums_of_four(group, 0), sums_of_four(group, 4));
        for (sum, coefficient) in sums[start..].iter_mut().zip(coefficients) {
            let bits = (coefficient.0[byte / 8 % W] >> (byte % 8 * 8)) as usize;
            *sum = sum.xor(low[bits & 15]).xor(high[bits >> 4 & 15]);
        }
    }
}

#[inline(always)]
fn sums_of_four<const W: usize>(rows: &[Bits<W>], first: usize) -> [Bits<W>; 16] {
    let mut table = [Bits::ZERO; 16];
    for bit in 0..4 {
        let row = rows.get(first + bit).copied().unwrap_or(Bits::ZERO);
        for index in 0..1 << bit {
            table[index | 1 << bit] = table[index].xor(row);
        }
    }
    table
}
