//! The kernels, in a folder for each instruction set. All `unsafe` arithmetic lives here.
//!
//! Every back end gives the same values as the portable one, or where a basis is not canonical, the same span.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod barrett;
mod binary;
#[cfg(target_arch = "x86_64")]
mod lanes;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod scaling;
mod shuffles;
mod sort;

pub use barrett::Barrett;
pub use binary::BinaryKernels;
pub use scaling::Scaling;
pub use sort::sort_by_leading_bit;
