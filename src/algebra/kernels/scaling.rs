//! Choosing how digits in bytes are scaled and added.

#[cfg(target_arch = "x86_64")]
use super::avx2;
use super::shuffles::Shuffles;
use crate::algebra::field::base::BaseField;
use crate::algebra::prime_power;
use crate::system::cpu::{Backend, InstructionSet};

/// A way to scale digits in bytes. A value with shuffles is proof of AVX2, since only `choose` makes one.
#[derive(Clone, Copy)]
pub struct Scaling(Option<Shuffles>);

impl Scaling {
    pub fn choose(base: &BaseField, backend: Backend) -> Self {
        let shuffles = match prime_power(base.q()) {
            _ if !matches!(backend.instruction_set(), InstructionSet::Avx2 | InstructionSet::Avx512) => None,
            Some((3 | 5, 2)) => Some(Shuffles::PrimeSquare),
            Some((2, ..=4)) => Some(Shuffles::BinaryNibble),
            Some((2, _)) => Some(Shuffles::BinaryByte),
            Some((..16, 1)) => Some(Shuffles::PrimeNibble),
            Some((_, 1)) => Some(Shuffles::PrimeByte),
            _ => None,
        };
        Self(shuffles)
    }

    /// Runs `work` with this scaling as a constant, so that its loops are compiled for that one alone.
    #[inline(always)]
    pub fn specialize<T>(self, work: impl FnOnce(Self) -> T) -> T {
        macro_rules! cases {
            ($($shuffles:ident),+) => {
                match self.0 {
                    $(
                        #[cfg(target_arch = "x86_64")]
                        // SAFETY: shuffles are chosen only on a CPU with AVX2.
                        Some(Shuffles::$shuffles) => unsafe {
                            crate::system::cpu::compiled_for_avx2(#[inline(always)] || work(Self(Some(Shuffles::$shuffles))))
                        },
                    )+
                    _ => work(Self(None)),
                }
            };
        }
        cases!(BinaryNibble, BinaryByte, PrimeNibble, PrimeByte, PrimeSquare)
    }

    /// sums ← sums + factor·terms
    #[inline(always)]
    pub fn add_scaled<const N: usize>(self, base: &BaseField, sums: &mut [u8; N], factor: u8, terms: &[u8; N]) {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: shuffles are chosen only on a CPU with AVX2.
            Some(Shuffles::PrimeSquare) => unsafe { avx2::digits::add_scaled_spread(base, sums, factor, terms) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: shuffles are chosen only on a CPU with AVX2.
            Some(shuffles) => unsafe {
                avx2::digits::add_scaled(shuffles, base.q() as u8, sums, base.nibble_products(factor), terms)
            },
            _ => base.add_scaled(sums, factor, terms),
        }
    }
}
