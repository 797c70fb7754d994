//! The back ends: kernels for each instruction set, chosen at run time. All `unsafe` lives here.
//!
//! Every back end gives the same values in the same order as the portable one.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod barrett;
#[cfg(target_arch = "x86_64")]
mod lanes;
mod portable;

use std::fmt;

pub use barrett::Barrett;

use super::binary::{BinaryField, Bits};
use super::stream::BUFFER_WORDS;
use super::{StreamKey, plain};

/// An instruction set that this CPU has. Holding one is the proof, since only `available` makes them.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Backend(Level);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

/// Returns from the caller with the result of the named kernel, if its back end has one.
macro_rules! try_kernel {
    ($backend:expr, $applies:expr, $($level:ident => $call:expr),+) => {
        #[cfg(target_arch = "x86_64")]
        match $backend.0 {
            // SAFETY: a `Backend` of this level exists only on a CPU with the kernel's features.
            $(Level::$level if $applies => return unsafe { $call },)+
            _ => {}
        }
    };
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

    /// Runs `work` compiled for this instruction set. Only what is inlined into it benefits.
    #[inline(always)]
    pub(super) fn vectorize<T>(self, work: impl FnOnce() -> T) -> T {
        try_kernel!(self, true, Avx2 => avx2::vectorize(work), Avx512 => avx512::vectorize(work));
        work()
    }

    /// Ends `buffer` with the ChaCha8 blocks from `first_block` on, and returns how many words they are.
    pub(super) fn chacha8(self, name: &StreamKey, first_block: u64, buffer: &mut [u64; BUFFER_WORDS]) -> usize {
        try_kernel!(self, true, Avx512 => avx512::chacha8(name, first_block, buffer));
        portable::chacha8(name, first_block, buffer)
    }

    #[inline]
    pub(super) fn mul<const W: usize>(self, barrett: &Barrett<W>, a: &Bits<W>, b: &Bits<W>) -> Bits<W> {
        try_kernel!(self, true, Avx2 => avx2::mul(barrett, a, b), Avx512 => avx2::mul(barrett, a, b));
        barrett.mul(a, b, portable::carryless_mul)
    }

    // Rows of one or two words lie across vector lanes. A longer row fills a vector by itself, which
    // the compiler manages from the plain loops.

    #[inline]
    pub(super) fn combine<const W: usize>(
        self,
        field: &BinaryField<W>,
        rows: &[Bits<W>],
        coefficients: &[Bits<W>],
        sums: &mut Vec<Bits<W>>,
    ) {
        try_kernel!(self, W <= 2, Avx512 => avx512::combine(rows, coefficients, sums));
        self.vectorize(
            #[inline(always)]
            || portable::combine(field, rows, coefficients, sums),
        );
    }

    #[inline]
    pub(super) fn eliminate<const W: usize>(self, field: &BinaryField<W>, rows: &mut [Bits<W>]) -> usize {
        try_kernel!(self, W <= 2, Avx2 => avx2::eliminate(rows), Avx512 => avx512::eliminate(rows));
        self.vectorize(
            #[inline(always)]
            || plain::eliminate(field, rows),
        )
    }

    #[inline]
    pub(super) fn back_substitute<const W: usize>(self, field: &BinaryField<W>, rows: &mut [Bits<W>]) {
        try_kernel!(self, W <= 2, Avx2 => avx2::back_substitute(rows), Avx512 => avx512::back_substitute(rows));
        self.vectorize(
            #[inline(always)]
            || plain::back_substitute(field, rows),
        );
    }

    #[inline]
    pub(super) fn kernel<const W: usize>(
        self,
        field: &BinaryField<W>,
        images: &mut [Bits<W>],
        sources: &[Bits<W>],
        kernel: &mut Vec<Bits<W>>,
    ) {
        try_kernel!(self, W <= 2,
            Avx2 => avx2::kernel(images, sources, kernel),
            Avx512 => avx512::kernel(images, sources, kernel));
        self.vectorize(
            #[inline(always)]
            || plain::kernel(field, images, sources, kernel),
        );
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(Self::NAMES[self.0 as usize])
    }
}
