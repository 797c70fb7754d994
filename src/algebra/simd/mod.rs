//! The back ends: kernels for each instruction set, chosen at run time. All `unsafe` lives here.
//!
//! Every back end gives the same values as the portable one, or where a basis is not canonical, the same span.

/// Runs the kernel named for this back end, or else the last expression.
macro_rules! dispatch {
    ($backend:expr, $([$($level:ident),+] => $kernel:expr,)+ else $otherwise:expr) => {
        match $backend.0 {
            $(
                #[cfg(target_arch = "x86_64")]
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
mod portable;
mod scaling;

use std::fmt;

pub use barrett::Barrett;
pub use scaling::Scaling;

use super::StreamKey;
use super::stream::BUFFER_WORDS;

/// An instruction set that this CPU has. Holding one is the proof, since only `available` makes them.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Backend(Level);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Level {
    Portable,
    Avx2,
    Avx512,
}

impl Backend {
    pub const NAMES: [&str; 3] = ["portable", "avx2", "avx512"];

    /// The back ends that run here, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [
            Some(Level::Portable),
            #[cfg(target_arch = "x86_64")]
            avx2::is_supported().then_some(Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            avx512::is_supported().then_some(Level::Avx512),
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
        dispatch!(self, [Avx2, Avx512] => avx2::vectorize(work), else work())
    }

    /// Ends `buffer` with the ChaCha8 blocks from `first_block` on, and returns how many words they are.
    pub(super) fn chacha8(self, name: &StreamKey, first_block: u64, buffer: &mut [u64; BUFFER_WORDS]) -> usize {
        dispatch!(self,
            [Avx512] => avx512_chacha::chacha8(name, first_block, buffer),
            else portable::chacha8(name, first_block, buffer))
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(Self::NAMES[self.0 as usize])
    }
}
