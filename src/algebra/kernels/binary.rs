//! Which kernel serves each bulk operation of a binary field, on each back end.
//!
//! A method that returns a `bool` tells whether it had a kernel. If not, the field goes by the textbook.

#![cfg_attr(not(target_arch = "x86_64"), allow(unused_variables, unreachable_code, clippy::ptr_arg))]

#[cfg(target_arch = "aarch64")]
use super::neon;
use super::{Barrett, portable};
#[cfg(target_arch = "x86_64")]
use super::{avx2, avx512};
use crate::algebra::field::bits::Bits;
use crate::algebra::field::linear_map::{Extent, LinearMap};
use crate::system::cpu::{Backend, InstructionSet, dispatch};

#[derive(Clone)]
pub struct BinaryKernels<const W: usize> {
    pub backend: Backend,
    pub barrett: Barrett<W>,
}

impl<const W: usize> BinaryKernels<W> {
    #[inline]
    pub fn mul(&self, a: &Bits<W>, b: &Bits<W>) -> Bits<W> {
        dispatch!(self.backend,
            "x86_64" [Avx2, Avx512] => avx2::products::mul(&self.barrett, a, b),
            "aarch64" [Neon] => neon::mul(&self.barrett, a, b),
            else portable::mul(&self.barrett, a, b))
    }

    pub fn mul_all(&self, factor: &Bits<W>, elements: &[Bits<W>], products: &mut Vec<Bits<W>>) {
        dispatch!(self.backend,
            "x86_64" [Avx512] => avx512::products::mul_all(&self.barrett, factor, elements, products),
            "x86_64" [Avx2] => avx2::products::mul_all(&self.barrett, factor, elements, products),
            "aarch64" [Neon] => neon::mul_all(&self.barrett, factor, elements, products),
            else portable::mul_all(&self.barrett, factor, elements, products))
    }

    pub fn combine(&self, rows: &[Bits<W>], coefficients: &[Bits<W>], sums: &mut Vec<Bits<W>>) {
        dispatch!(self.backend,
            "x86_64" [Avx512] => avx512::products::combine(rows, coefficients, sums),
            else self.backend.vectorize(#[inline(always)] || portable::combine(rows, coefficients, sums)))
    }

    pub fn combine_pieces(&self, rows: &[Bits<W>], pieces: &[Bits<1>], sums: &mut [Bits<W>]) {
        dispatch!(self.backend,
            "x86_64" [Avx512] => avx512::products::combine_pieces(rows, pieces, sums),
            else self.backend.vectorize(#[inline(always)] || portable::combine_pieces(rows, pieces, sums)))
    }

    pub fn inner_products(
        &self,
        planes: usize,
        word: &[Bits<W>],
        width: usize,
        pieces: &[Bits<1>],
        results: &mut [Bits<W>],
    ) -> bool {
        // For few results, GFNI combines the terms themselves sooner.
        W <= 2
            && (results.len() > 32 || self.backend.instruction_set() != InstructionSet::Avx512)
            && dispatch!(self.backend,
                "x86_64" [Avx2, Avx512] => match results.len() {
                    ..=32 => avx2::inner_products::inner_products::<W, 1>(planes, word, width, pieces, results),
                    _ => avx2::inner_products::inner_products::<W, 3>(planes, word, width, pieces, results),
                },
                else false)
    }

    pub fn compile(&self, map: &mut LinearMap<Bits<W>>) {
        dispatch!(self.backend,
            "x86_64" [Avx512] => avx512::products::compile(map),
            else self.backend.vectorize(#[inline(always)] || portable::compile(map)))
    }

    pub fn apply(&self, map: &LinearMap<Bits<W>>, elements: &mut Vec<Bits<W>>) {
        dispatch!(self.backend,
            "x86_64" [Avx512] => avx512::products::apply(map, elements),
            else self.backend.vectorize(#[inline(always)] || portable::apply(map, elements)))
    }

    /// How many restrictions a kernel takes side by side.
    #[inline]
    pub fn restriction_lanes(&self) -> usize {
        match self.backend.instruction_set() {
            InstructionSet::Avx512 if W <= 2 => 8,
            InstructionSet::Avx2 if W <= 2 => 4,
            _ => 1,
        }
    }

    /// Solves at most `restriction_lanes` restrictions. It declines under a third of that, where most lanes would idle.
    #[inline]
    pub fn restrict(
        &self,
        map: &LinearMap<Bits<W>>,
        factors: &[Bits<W>],
        spaces: &mut [Extent],
        bases: &[Bits<W>],
        kernels: &mut Vec<Bits<W>>,
        scratch: &mut Vec<Bits<W>>,
    ) -> bool {
        W <= 2
            && map.is_narrow
            && 3 * factors.len() >= self.restriction_lanes()
            && dispatch!(self.backend,
                "x86_64" [Avx512] => {
                    avx512::restrict::restrict(&self.barrett, map, factors, spaces, bases, kernels, scratch);
                    true
                },
                "x86_64" [Avx2] => avx2::restrict::restrict(&self.barrett, map, factors, spaces, bases, kernels),
                else false)
    }

    pub fn eliminate(&self, rows: &mut Vec<Bits<W>>) -> bool {
        dispatch!(self.backend,
            "x86_64" [Avx512] => avx512::eliminate(rows),
            "x86_64" [Avx2] => if W <= 2 { avx2::sweep::eliminate(rows) } else { avx2::eliminate(rows) },
            else return portable::eliminate::eliminate(rows));
        true
    }

    /// A quick test of independence. It is true only for independent rows, and for nearly all of those if they are far
    /// fewer than 64.
    pub fn look_independent(&self, rows: &[Bits<W>]) -> bool {
        W <= 2
            && dispatch!(self.backend, "x86_64" [Avx2, Avx512] => avx2::sweep::have_independent_low_words(rows), else false)
    }

    pub fn back_substitute(&self, rows: &mut [Bits<W>]) -> bool {
        dispatch!(self.backend,
            "x86_64" [Avx512] => avx512::back_substitute(rows),
            "x86_64" [Avx2] => if W <= 2 { avx2::sweep::sort(rows) } else { avx2::back_substitute(rows) },
            else return false);
        true
    }

    pub fn kernel(&self, images: &mut Vec<Bits<W>>, sources: &[Bits<W>], kernel: &mut Vec<Bits<W>>) -> bool {
        dispatch!(self.backend,
            "x86_64" [Avx512] => avx512::kernel(images, sources, kernel),
            "x86_64" [Avx2] => if W <= 2 { avx2::sweep::kernel(images, sources, kernel) } else { avx2::kernel(images, sources, kernel) },
            else return portable::eliminate::kernel(images, sources, kernel));
        true
    }
}
