//! The back ends: kernels for each instruction set, chosen at run time. All `unsafe` arithmetic lives here.
//!
//! Every back end gives the same values as the portable one, or where a basis is not canonical, the same span.

/// Runs the kernel named for this back end, or else the last expression.
macro_rules! dispatch {
    ($backend:expr, $($arch:literal [$($level:ident),+] => $kernel:expr,)+ else $otherwise:expr) => {
        match $backend.0 {
            $(
                #[cfg(target_arch = $arch)]
                // SAFETY: a `Backend` of this level exists only on a CPU with the kernel's features.
                $(Level::$level)|+ => unsafe { $kernel },
            )+
            _ => $otherwise,
        }
    };
}

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx2_chacha;
#[cfg(target_arch = "x86_64")]
mod avx2_inner_products;
#[cfg(target_arch = "x86_64")]
mod avx2_products;
#[cfg(target_arch = "x86_64")]
mod avx2_restrict;
#[cfg(target_arch = "x86_64")]
mod avx2_sweep;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "x86_64")]
mod avx512_chacha;
#[cfg(target_arch = "x86_64")]
mod avx512_products;
#[cfg(target_arch = "x86_64")]
mod avx512_restrict;
mod barrett;
mod binary_kernels;
#[cfg(target_arch = "x86_64")]
mod lanes;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod portable_eliminate;
mod scaling;
mod sort;

use std::fmt;

pub use barrett::Barrett;
pub use binary_kernels::BinaryKernels;
pub use scaling::Scaling;
pub use sort::sort_by_leading_bit;

/// Sixteen ChaCha blocks, the most that a back end makes at once.
pub const BUFFER_WORDS: usize = 128;

/// An instruction set that this CPU has. Holding one is the proof, since only `available` makes them.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Backend(Level);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Level {
    Portable,
    Avx2,
    Avx512,
    #[cfg_attr(not(target_arch = "aarch64"), allow(dead_code))]
    Neon,
}

impl Backend {
    pub const NAMES: [&str; 4] = ["portable", "avx2", "avx512", "neon"];

    /// The back ends that run here, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [
            Some(Level::Portable),
            #[cfg(target_arch = "x86_64")]
            avx2::is_supported().then_some(Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            avx512::is_supported().then_some(Level::Avx512),
            #[cfg(target_arch = "aarch64")]
            neon::is_supported().then_some(Level::Neon),
        ]
        .into_iter()
        .flatten()
        .map(Self)
    }

    pub fn best() -> Self {
        Self::available().last().expect("the portable back end runs everywhere")
    }

    /// Runs `work` compiled for AVX2, if this back end has it. Only what is inlined into it benefits.
    #[inline(always)]
    pub(super) fn vectorize<T>(self, work: impl FnOnce() -> T) -> T {
        dispatch!(self, "x86_64" [Avx2, Avx512] => avx2::vectorize(work), else work())
    }

    /// Ends `buffer` with the ChaCha8 blocks from `first_block` on, and returns how many words they are.
    pub(super) fn chacha8(
        self,
        key: &[u8; 32],
        nonce: u64,
        first_block: u64,
        buffer: &mut [u64; BUFFER_WORDS],
    ) -> usize {
        dispatch!(self,
            "x86_64" [Avx512] => avx512_chacha::chacha8(key, nonce, first_block, buffer),
            "x86_64" [Avx2] => avx2_chacha::chacha8(key, nonce, first_block, buffer),
            else portable::chacha8(key, nonce, first_block, buffer))
    }
}

/// The sixteen words that a ChaCha block starts from.
#[inline(always)]
fn chacha_input(key: &[u8; 32], nonce: u64, block: u64) -> [i32; 16] {
    let mut bytes = [0; 64];
    bytes[..16].copy_from_slice(b"expand 32-byte k");
    bytes[16..48].copy_from_slice(key);
    bytes[48..56].copy_from_slice(&block.to_le_bytes());
    bytes[56..].copy_from_slice(&nonce.to_le_bytes());
    std::array::from_fn(|word| i32::from_le_bytes(bytes.as_chunks().0[word]))
}

impl fmt::Display for Backend {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self.0 {
            Level::Portable => "portable",
            Level::Avx2 => "avx2",
            Level::Avx512 => "avx512",
            Level::Neon => "neon",
        })
    }
}
