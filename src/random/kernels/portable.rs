//! ChaCha8 from `rand`, which is also the oracle for the others.

use rand::rngs::ChaCha8Rng;
use rand::{Rng, SeedableRng};

use super::block::BUFFER_WORDS;

pub fn chacha8(key: &[u8; 32], nonce: u64, first_block: u64, buffer: &mut [u64; BUFFER_WORDS]) -> usize {
    // The generator makes four blocks at a time.
    const WORDS: usize = 32;
    let mut generator = ChaCha8Rng::from_seed(*key);
    generator.set_stream(nonce);
    generator.set_block_pos(first_block);
    let mut bytes = [[0; 8]; WORDS];
    generator.fill_bytes(bytes.as_flattened_mut());
    buffer[BUFFER_WORDS - WORDS..].iter_mut().zip(&bytes).for_each(|(word, bytes)| *word = u64::from_le_bytes(*bytes));
    WORDS
}
