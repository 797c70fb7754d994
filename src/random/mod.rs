//! Reproducible random streams, read from the raw words of ChaCha8.
//!
//! How words become bits, digits and integers is part of the stream version: changing it changes trials.

#[allow(unsafe_code)]
mod kernels;

use std::fmt;

use crate::system::Backend;
use kernels::{BUFFER_WORDS, chacha8};

/// Names one stream: a ChaCha key and the 64-bit nonce beside it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct StreamKey {
    pub key: [u8; 32],
    pub nonce: u64,
}

impl StreamKey {
    /// One of the streams under the zero key, which no trial uses.
    pub fn numbered(nonce: u64) -> Self {
        Self { key: [0; 32], nonce }
    }

    /// Reads the 80 hexadecimal digits that `Display` writes.
    pub fn parse(text: &str) -> Option<Self> {
        let mut key = [0; 32];
        for (index, byte) in key.iter_mut().enumerate() {
            *byte = u8::from_str_radix(text.get(2 * index..2 * index + 2)?, 16).ok()?;
        }
        Some(Self { key, nonce: u64::from_str_radix(text.get(64..)?, 16).ok()? })
    }
}

/// 80 hexadecimal digits: the key's bytes, then the nonce.
impl fmt::Display for StreamKey {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for &word in self.key.as_chunks().0 {
            write!(out, "{:016x}", u64::from_be_bytes(word))?;
        }
        write!(out, "{:016x}", self.nonce)
    }
}

#[derive(Clone)]
pub struct Stream {
    name: StreamKey,
    backend: Backend,
    next_block: u64,
    buffer: [u64; BUFFER_WORDS],
    /// The words from here to the end of the buffer are unread.
    cursor: usize,
    spare: u64,
    spare_bits: u32,
}

impl Stream {
    pub fn new(name: StreamKey, backend: Backend) -> Self {
        Self { name, backend, next_block: 0, buffer: [0; BUFFER_WORDS], cursor: BUFFER_WORDS, spare: 0, spare_bits: 0 }
    }

    /// Goes to the start of another stream.
    pub fn restart(&mut self, name: StreamKey) {
        self.name = name;
        self.next_block = 0;
        self.cursor = BUFFER_WORDS;
        self.spare_bits = 0;
    }

    /// The next unread word. Spare bits stay for the next call of `bits`.
    #[inline(always)]
    pub fn word(&mut self) -> u64 {
        if self.cursor >= BUFFER_WORDS {
            self.refill();
        }
        self.cursor += 1;
        self.buffer[(self.cursor - 1) % BUFFER_WORDS]
    }

    /// The next unread words: at least one, and at most `most`.
    #[inline]
    pub fn words(&mut self, most: usize) -> &[u64] {
        if self.cursor >= BUFFER_WORDS {
            self.refill();
        }
        let start = self.cursor;
        self.cursor = BUFFER_WORDS.min(start + most);
        &self.buffer[start..self.cursor]
    }

    /// Replaces the spare bits by a new word. Done at a regular place, it saves `bits` an irregular branch.
    #[inline(always)]
    pub fn renew_spare(&mut self) {
        self.spare = self.word();
        self.spare_bits = 64;
    }

    /// 1 to 63 bits, from the low end of the spare word. If too few are left, a new word replaces it.
    #[inline(always)]
    pub fn bits(&mut self, count: u32) -> u64 {
        if self.spare_bits < count {
            self.renew_spare();
        }
        let bits = self.spare & ((1 << count) - 1);
        self.spare >>= count;
        self.spare_bits -= count;
        bits
    }

    /// A uniform integer below `bound`, by rejection from as few bits as can write it.
    pub fn below(&mut self, bound: usize) -> usize {
        if bound == 1 {
            return 0;
        }
        loop {
            let candidate = self.bits((bound - 1).ilog2() + 1) as usize;
            if candidate < bound {
                return candidate;
            }
        }
    }

    /// True with this chance, to within 2⁻⁵³.
    pub fn happens(&mut self, chance: f64) -> bool {
        (self.bits(53) as f64) < chance * (1u64 << 53) as f64
    }

    /// Draws each digit as `below(q)` would, without a branch on the rejection.
    pub fn fill_digits(&mut self, digits: &mut [u8], q: usize) {
        let width = (q - 1).ilog2() + 1;
        let mut filled = 0;
        while filled < digits.len() {
            let mut candidate = self.bits(width);
            // The spare word is worked off in registers.
            let mut spare = self.spare;
            let mut spare_bits = self.spare_bits;
            loop {
                digits[filled] = candidate as u8;
                filled += usize::from(candidate < q as u64);
                if filled == digits.len() || spare_bits < width {
                    break;
                }
                candidate = spare & ((1 << width) - 1);
                spare >>= width;
                spare_bits -= width;
            }
            self.spare = spare;
            self.spare_bits = spare_bits;
        }
    }

    #[cold]
    fn refill(&mut self) {
        let words = chacha8(self.backend, &self.name.key, self.name.nonce, self.next_block, &mut self.buffer);
        self.cursor = BUFFER_WORDS - words;
        self.next_block += words as u64 / 8;
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{Rng, SeedableRng};

    use super::*;

    const NAME: StreamKey = StreamKey { key: *b"any thirty-two bytes make a key.", nonce: 0x0123_4567_89ab_cdef };

    #[test]
    fn every_back_end_gives_the_words_of_chacha8() {
        for backend in Backend::available() {
            let mut reference = ChaCha8Rng::from_seed(NAME.key);
            reference.set_stream(NAME.nonce);
            let mut stream = Stream::new(StreamKey { nonce: 1, ..NAME }, backend);
            stream.bits(5);
            stream.restart(NAME);
            assert_eq!(stream.bits(63), reference.next_u64() << 1 >> 1);
            for _ in 0..1000 {
                assert_eq!(stream.word(), reference.next_u64(), "{backend}");
            }
        }
    }

    #[test]
    fn digits_are_drawn_as_integers_below_q() {
        for q in [2, 3, 4, 9, 251, 256] {
            let mut digits = [0; 300];
            Stream::new(NAME, Backend::best()).fill_digits(&mut digits, q);
            let mut stream = Stream::new(NAME, Backend::best());
            assert!(digits.iter().all(|&digit| usize::from(digit) == stream.below(q)));
        }
    }
}
