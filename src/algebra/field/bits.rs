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
}
