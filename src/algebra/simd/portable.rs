//! Kernels in plain Rust, for any CPU.

use rand::rngs::ChaCha8Rng;
use rand::{Rng, SeedableRng};

use crate::algebra::binary::{BinaryField, Bits};
use crate::algebra::field::LinearMap;
use crate::algebra::stream::BUFFER_WORDS;
use crate::algebra::{Field, StreamKey, Vector};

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

/// As `Field::combine`.
#[inline(always)]
pub fn combine<const W: usize>(rows: impl Iterator<Item = Bits<W>>, coefficients: &[Bits<W>], sums: &mut Vec<Bits<W>>) {
    let start = sums.len();
    sums.resize(start + coefficients.len(), Bits::ZERO);
    add_combinations(rows, coefficients, &mut sums[start..]);
}

/// As `Field::mul_all`, through the matrix of multiplication by `factor`.
pub fn mul_all<const W: usize>(
    field: &BinaryField<W>,
    factor: &Bits<W>,
    elements: &[Bits<W>],
    products: &mut Vec<Bits<W>>,
) {
    let multiples = std::iter::successors(Some(*factor), |multiple| Some(field.times_x(multiple)));
    combine(multiples.take(field.degree()), elements, products);
}

/// As `Field::combine_pieces`.
#[inline(always)]
pub fn combine_pieces<const W: usize>(rows: &[Bits<W>], pieces: &[Bits<1>], sums: &mut [Bits<W>]) {
    for (rows, pieces) in rows.chunks(64).zip(pieces.chunks(sums.len())) {
        add_combinations(rows.iter().copied(), pieces, sums);
    }
}

/// The method of the Four Russians: a table of the 16 sums of each four rows.
#[inline(always)]
fn add_combinations<const W: usize, const C: usize>(
    rows: impl Iterator<Item = Bits<W>>,
    coefficients: &[Bits<C>],
    sums: &mut [Bits<W>],
) {
    let (mut rows, mut byte) = (rows.peekable(), 0);
    while rows.peek().is_some() {
        let (low, high) = (sums_of_four(&mut rows), sums_of_four(&mut rows));
        for (sum, coefficient) in sums.iter_mut().zip(coefficients) {
            let bits = (coefficient.0[byte / 8 % C] >> (byte % 8 * 8)) as usize;
            *sum = sum.xor(low[bits & 15]).xor(high[bits >> 4 & 15]);
        }
        byte += 1;
    }
}

/// As `Field::compile`: all the tables of sums, end to end.
#[inline(always)]
pub fn compile<const W: usize>(map: &mut LinearMap<Bits<W>>) {
    map.tables.clear();
    let mut rows = map.rows.iter().copied();
    for _ in 0..2 * map.rows.len().div_ceil(8) {
        map.tables.extend_from_slice(&sums_of_four(&mut rows));
    }
}

/// As `Field::apply`.
#[inline(always)]
pub fn apply<const W: usize>(map: &LinearMap<Bits<W>>, elements: &mut [Bits<W>]) {
    for element in elements {
        let mut image = Bits::ZERO;
        for (mut word, tables) in element.0.into_iter().zip(map.tables.as_chunks::<32>().0.chunks(8)) {
            for pair in tables {
                image = image.xor(pair[word as usize & 15]).xor(pair[16 + (word as usize >> 4 & 15)]);
                word >>= 8;
            }
        }
        *element = image;
    }
}

#[inline(always)]
fn sums_of_four<const W: usize>(rows: &mut impl Iterator<Item = Bits<W>>) -> [Bits<W>; 16] {
    let mut table = [Bits::ZERO; 16];
    for bit in 0..4 {
        let row = rows.next().unwrap_or(Bits::ZERO);
        for index in 0..1 << bit {
            table[index | 1 << bit] = table[index].xor(row);
        }
    }
    table
}
