//! ChaCha8 for each instruction set.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;

use crate::system::cpu::{Backend, dispatch};

/// Sixteen ChaCha blocks, the most that a back end makes at once.
pub const BUFFER_WORDS: usize = 128;

/// Ends `buffer` with the ChaCha8 blocks from `first_block` on, and returns how many words they are.
pub fn chacha8(
    backend: Backend,
    key: &[u8; 32],
    nonce: u64,
    first_block: u64,
    buffer: &mut [u64; BUFFER_WORDS],
) -> usize {
    dispatch!(backend,
        "x86_64" [Avx512] => avx512::chacha8(key, nonce, first_block, buffer),
        "x86_64" [Avx2] => avx2::chacha8(key, nonce, first_block, buffer),
        else portable::chacha8(key, nonce, first_block, buffer))
}

/// The sixteen words that a ChaCha block starts from.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn chacha_input(key: &[u8; 32], nonce: u64, block: u64) -> [i32; 16] {
    let mut bytes = [0; 64];
    bytes[..16].copy_from_slice(b"expand 32-byte k");
    bytes[16..48].copy_from_slice(key);
    bytes[48..56].copy_from_slice(&block.to_le_bytes());
    bytes[56..].copy_from_slice(&nonce.to_le_bytes());
    std::array::from_fn(|word| i32::from_le_bytes(bytes.as_chunks().0[word]))
}
