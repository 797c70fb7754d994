//! What the ChaCha8 kernels share: the size of their buffer, and the input of a block.

/// The words in sixteen ChaCha blocks, the most that a back end makes at once.
pub const BUFFER_WORDS: usize = 128;

/// The sixteen words that a ChaCha block starts from.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn chacha_input(key: &[u8; 32], nonce: u64, block: u64) -> [i32; 16] {
    let mut bytes = [0; 64];
    bytes[..16].copy_from_slice(b"expand 32-byte k");
    bytes[16..48].copy_from_slice(key);
    bytes[48..56].copy_from_slice(&block.to_le_bytes());
    bytes[56..].copy_from_slice(&nonce.to_le_bytes());
    std::array::from_fn(|word| i32::from_le_bytes(bytes.as_chunks().0[word]))
}
