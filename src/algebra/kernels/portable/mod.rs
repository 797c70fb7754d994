//! Kernels in plain Rust, for any CPU. They are inlined, so that each back end compiles them for its own vectors.

pub mod eliminate;

use super::Barrett;
use crate::algebra::Vector;
use crate::algebra::field::bits::Bits;
use crate::algebra::field::linear_map::LinearMap;

#[inline(never)]
pub fn mul<const W: usize>(barrett: &Barrett<W>, a: &Bits<W>, b: &Bits<W>) -> Bits<W> {
    barrett.mul(a, b, carryless_mul)
}

/// The carry-less product, four bits of `b` at a time, from a table of the multiples of `a`.
fn carryless_mul(a: u64, b: u64) -> u128 {
    let mut multiples = [0; 16];
    for index in 1..16 {
        multiples[index] = multiples[index / 2] << 1 ^ if index % 2 == 1 { u128::from(a) } else { 0 };
    }
    (0..16).rev().fold(0, |product, nibble| product << 4 ^ multiples[(b >> (4 * nibble) & 15) as usize])
}

/// `Field::mul_all`, through the matrix of multiplication by `factor`.
pub fn mul_all<const W: usize>(
    barrett: &Barrett<W>,
    factor: &Bits<W>,
    elements: &[Bits<W>],
    products: &mut Vec<Bits<W>>,
) {
    let start = products.len();
    let multiples = std::iter::successors(Some(*factor), |multiple| Some(barrett.times_x(multiple)));
    products.resize(start + elements.len(), Bits::ZERO);
    add_combinations(multiples.take(barrett.degree), elements, &mut products[start..]);
}

/// `Field::combine`, by tables of sums of rows.
#[inline(always)]
pub fn combine<const W: usize>(rows: &[Bits<W>], coefficients: &[Bits<W>], sums: &mut Vec<Bits<W>>) {
    let start = sums.len();
    sums.resize(start + coefficients.len(), Bits::ZERO);
    add_combinations(rows.iter().copied(), coefficients, &mut sums[start..]);
}

/// `Field::combine_pieces`, by tables of sums of rows.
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
    let mut rows = rows.peekable();
    let mut byte = 0;
    while rows.peek().is_some() {
        let low = sums_of_four(&mut rows);
        let high = sums_of_four(&mut rows);
        for (sum, coefficient) in sums.iter_mut().zip(coefficients) {
            let bits = (coefficient.0[byte / 8 % C] >> (byte % 8 * 8)) as usize;
            *sum = sum.xor(low[bits & 15]).xor(high[bits >> 4 & 15]);
        }
        byte += 1;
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

/// As `Field::compile`. A projection keeps the low bits, and takes the others to few bits. For such a map it makes a
/// table for each byte of the others, and otherwise one for every four rows.
#[inline(always)]
pub fn compile<const W: usize>(map: &mut LinearMap<Bits<W>>) {
    let all =
        map.rows.iter().fold(Bits::<W>::ZERO, |all, row| Bits(std::array::from_fn(|word| all.0[word] | row.0[word])));
    let kept_bytes = (0..63).zip(&map.rows).take_while(|(bit, row)| row.0[0] == 1 << bit).count() / 8;
    let table_count = (map.rows.len().div_ceil(8) - kept_bytes).next_multiple_of(2).max(4);
    map.image_bits = all.leading().map_or(0, |bit| bit + 1);
    map.is_narrow = map.image_bits <= 63 && table_count <= 8;
    if !map.is_narrow {
        map.byte_tables.clear();
        map.tables.clear();
        let mut rows = map.rows.iter().copied();
        return (0..2 * map.rows.len().div_ceil(8))
            .for_each(|_| map.tables.extend_from_slice(&sums_of_four(&mut rows)));
    }
    map.kept_bits = 8 * kept_bytes;
    map.byte_tables.resize(table_count, [0; 256]);
    let mut rows = map.rows[map.kept_bits..].iter().map(|row| Bits([row.0[0]]));
    for table in &mut map.byte_tables {
        let low = sums_of_four(&mut rows);
        let high = sums_of_four(&mut rows);
        for (stretch, high) in table.as_chunks_mut::<16>().0.iter_mut().zip(high) {
            *stretch = std::array::from_fn(|index| low[index].0[0] ^ high.0[0]);
        }
    }
}

/// The T byte tables of a compiled map.
pub struct ByteTables<'a, const T: usize> {
    pub kept_bits: usize,
    pub tables: &'a [[u64; 256]; T],
}

impl<const T: usize> ByteTables<'_, T> {
    #[inline(always)]
    pub fn apply<const W: usize>(&self, element: &Bits<W>) -> u64 {
        let shift = self.kept_bits % 64;
        let others = element.0[0] >> shift | element.word(1) << 1 << (63 - shift);
        let kept = element.0[0] & ((1 << shift) - 1);
        (0..T).fold(kept, |image, byte| image ^ self.tables[byte][usize::from((others >> (8 * byte)) as u8)])
    }
}

/// Runs the block with the map's `ByteTables`, once compiled for each number of them so that its look-ups unroll.
macro_rules! with_byte_tables {
    ($map:expr, |$tables:ident| $body:block) => {
        with_byte_tables!($map, $tables, $body, 8 6 4)
    };
    ($map:expr, $tables:ident, $body:block, $($count:literal)+) => {
        $(if let Some(tables) = $map.byte_tables.first_chunk::<$count>() {
            let $tables = $crate::algebra::kernels::portable::ByteTables { kept_bits: $map.kept_bits, tables };
            $body
        } else)+ {
            unreachable!("the map has byte tables")
        }
    };
}
pub(super) use with_byte_tables;

/// `Field::apply`, by the byte tables of a compiled map where it has them.
#[inline(always)]
pub fn apply<const W: usize>(map: &LinearMap<Bits<W>>, elements: &mut [Bits<W>]) {
    if map.is_narrow {
        return with_byte_tables!(map, |tables| {
            for element in elements {
                let image = tables.apply(element);
                *element = Bits(std::array::from_fn(|word| if word == 0 { image } else { 0 }));
            }
        });
    }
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
