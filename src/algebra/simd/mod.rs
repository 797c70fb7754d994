//! The back ends: kernels for each instruction set, chosen at run time. All `unsafe` arithmetic lives here.
//!
//! Every back end gives the same values as the portable one, or where a basis is not canonical, the same span.

#[cfg(target_arch = "x86_64")]
mod avx2;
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

pub use barrett::Barrett;
pub use binary_kernels::BinaryKernels;
pub use scaling::Scaling;
pub use sort::sort_by_leading_bit;
