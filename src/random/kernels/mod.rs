//! ChaCha8 for each instruction set.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod block;
mod portable;

pub use block::BUFFER_WORDS;

use crate::system::cpu::{Backend, dispatch};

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
