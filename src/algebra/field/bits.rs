//! Vectors over F₂, with 64 digits to a word.

use std::cmp::Ordering;

use super::Vector;

/// W words of bits, the least significant first.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub struct Bits<const W: usize>(pub [u64; W]);

impl<const W: usize> Bits<W> {
    #[inline(always)]
    pub fn xor(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] ^ other.0[word]))
    }

    #[inline(always)]
    pub fn word(&self, index: usize) -> u64 {
        if index < W { self.0[index] } else { 0 }
    }

    #[inline(always)]
    pub fn shift_up(self, bits: usize) -> Self {
        if W == 1 {
            return Self([self.0[0] << bits; W]);
        } else if W == 2 && bits < 64 {
            // With `^` for `|`, the compiler avoids a double shift that is slow on Zen.
            let words = [self.0[0] << bits, self.word(1) << bits ^ self.0[0] >> 1 >> (63 - bits)];
            return Self(std::array::from_fn(|word| words[word]));
        }
        Self(std::array::from_fn(|word| {
            let source = word.wrapping_sub(bits / 64);
            let pair = u128::from(self.word(source)) << 64 | u128::from(self.word(source.wrapping_sub(1)));
            (pair << (bits % 64) >> 64) as u64
        }))
    }

    #[inline(always)]
    pub fn shift_down(self, bits: usize) -> Self {
        Self(std::array::from_fn(|word| {
            let source = word + bits / 64;
            let pair = u128::from(self.word(source + 1)) << 64 | u128::from(self.word(source));
            (pair >> (bits % 64)) as u64
        }))
    }
}

impl<const W: usize> Ord for Bits<W> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.iter().rev().cmp(other.0.iter().rev())
    }
}

impl<const W: usize> PartialOrd for Bits<W> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<const W: usize> Vector for Bits<W> {
    const ZERO: Self = Self([0; W]);
    const CAPACITY: usize = 64 * W;

    #[inline(always)]
    fn digit(&self, position: usize) -> u8 {
        debug_assert!(position < Self::CAPACITY);
        // `% W` changes nothing, and lets the compiler drop the bounds check.
        (self.0[position / 64 % W] >> (position % 64) & 1) as u8
    }

    #[inline(always)]
    fn set_digit(&mut self, position: usize, digit: u8) {
        let word = &mut self.0[position / 64];
        *word = *word & !(1 << (position % 64)) | u64::from(digit) << (position % 64);
    }

    #[inline(always)]
    fn unit(position: usize) -> Self {
        Self(std::array::from_fn(|word| u64::from(word == position / 64) << (position % 64)))
    }

    #[inline(always)]
    fn leading(&self) -> Option<usize> {
        let top = self.0.iter().rposition(|&word| word != 0)?;
        Some(64 * top + self.0[top].ilog2() as usize)
    }

    fn from_digits(digits: &[u8]) -> Self {
        let mut vector = Self::ZERO;
        let (eights, rest) = digits.as_chunks();
        for (index, &eight) in eights.iter().enumerate() {
            vector.0[index / 8] |= pack_bits(eight) << (index % 8 * 8);
        }
        for (position, &digit) in (8 * eights.len()..).zip(rest) {
            vector.set_digit(position, digit);
        }
        vector
    }

    fn append_digits(&self, count: usize, digits: &mut Vec<u8>) {
        let start = digits.len();
        digits.resize(start + count.next_multiple_of(8), 0);
        for (index, eight) in digits[start..].as_chunks_mut().0.iter_mut().enumerate() {
            *eight = unpack_bits((self.0[index / 8] >> (index % 8 * 8)) as u8);
        }
        digits.truncate(start + count);
    }
}

/// Eight digits as the bits of one byte. The product moves bit 8i to bit 56 + i, and no two of its terms meet.
#[inline(always)]
fn pack_bits(digits: [u8; 8]) -> u64 {
    u64::from_le_bytes(digits).wrapping_mul(0x0102_0408_1020_4080) >> 56
}

/// The bits of a byte as eight digits. Byte i of the product keeps bit i, and the sum carries that to its top.
#[inline(always)]
fn unpack_bits(byte: u8) -> [u8; 8] {
    const ONES: u64 = 0x0101_0101_0101_0101;
    let own_bits = (u64::from(byte) * ONES) & 0x8040_2010_0804_0201;
    ((own_bits + 0x7f * ONES) >> 7 & ONES).to_le_bytes()
}
