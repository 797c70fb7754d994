//! Which kernel serves each bulk operation of a binary field, on each back end.

use super::{Level, portable};
#[cfg(target_arch = "x86_64")]
use super::{avx2, avx512, avx512_products, avx512_restrict};
use crate::algebra::binary::{BinaryField, Bits};
use crate::algebra::field::{LinearMap, Restrictions};
use crate::algebra::plain;

impl<const W: usize> BinaryField<W> {
    #[inline]
    pub fn fast_mul(&self, a: &Bits<W>, b: &Bits<W>) -> Bits<W> {
        dispatch!(self.backend,
            [Avx2, Avx512] => avx2::mul(&self.barrett, a, b),
            else self.barrett.mul(a, b, portable::carryless_mul))
    }

    #[inline]
    pub fn fast_combine(&self, rows: &[Bits<W>], coefficients: &[Bits<W>], sums: &mut Vec<Bits<W>>) {
        dispatch!(self.backend,
            [Avx512] => avx512_products::combine(rows, coefficients, sums),
            else self.backend.vectorize(#[inline(always)] || portable::combine(rows.iter().copied(), coefficients, sums)))
    }

    #[inline]
    pub fn fast_compile(&self, map: &mut LinearMap<Bits<W>>) {
        dispatch!(self.backend, [Avx512] => avx512_products::compile(map), else portable::compile(map))
    }

    #[inline]
    pub fn fast_combine_pieces(&self, rows: &[Bits<W>], pieces: &[Bits<1>], sums: &mut [Bits<W>]) {
        dispatch!(self.backend,
            [Avx512] => avx512_products::combine_pieces(rows, pieces, sums),
            else self.backend.vectorize(#[inline(always)] || portable::combine_pieces(rows, pieces, sums)))
    }

    #[inline]
    pub fn fast_mul_all(&self, factor: &Bits<W>, elements: &[Bits<W>], products: &mut Vec<Bits<W>>) {
        dispatch!(self.backend,
            [Avx512] => avx512_products::mul_all(&self.barrett, factor, elements, products),
            [Avx2] => avx2::mul_all(&self.barrett, factor, elements, products),
            else portable::mul_all(self, factor, elements, products))
    }

    #[inline]
    pub fn fast_apply(&self, map: &LinearMap<Bits<W>>, elements: &mut Vec<Bits<W>>) {
        dispatch!(self.backend,
            [Avx512] => avx512_products::apply(map, elements),
            else self.backend.vectorize(#[inline(always)] || portable::apply(map, elements)))
    }

    #[inline]
    pub fn has_lane_restrict(&self) -> bool {
        W <= 2 && self.backend.0 == Level::Avx512
    }

    #[inline]
    pub fn fast_restrict(
        &self,
        map: &LinearMap<Bits<W>>,
        restrictions: &mut Restrictions<Bits<W>>,
        bases: &[Bits<W>],
        kernels: &mut Vec<Bits<W>>,
        scratch: &mut Vec<Bits<W>>,
    ) {
        for (factors, spaces) in restrictions.factors.chunks(8).zip(restrictions.spaces.chunks_mut(8)) {
            // With fewer, most lanes would be idle.
            if self.has_lane_restrict() && map.is_narrow && factors.len() >= 3 {
                dispatch!(self.backend,
                    [Avx512] => avx512_restrict::restrict(&self.barrett, map, factors, spaces, bases, kernels, scratch),
                    else unreachable!("only AVX-512 has it"));
            } else {
                plain::restrict(self, map, factors, spaces, bases, kernels, scratch);
            }
        }
    }

    #[inline]
    pub fn fast_eliminate(&self, rows: &mut Vec<Bits<W>>) {
        dispatch!(self.backend,
            [Avx512] => avx512::eliminate(rows),
            [Avx2] => avx2::eliminate(rows),
            else plain::eliminate(self, rows))
    }

    #[inline]
    pub fn fast_back_substitute(&self, rows: &mut [Bits<W>]) {
        dispatch!(self.backend,
            [Avx512] => avx512::back_substitute(rows),
            [Avx2] => avx2::back_substitute(rows),
            else plain::back_substitute(self, rows))
    }

    #[inline]
    pub fn fast_kernel(&self, images: &mut Vec<Bits<W>>, sources: &[Bits<W>], kernel: &mut Vec<Bits<W>>) {
        dispatch!(self.backend,
            [Avx512] => avx512::kernel(images, sources, kernel),
            [Avx2] => avx2::kernel(images, sources, kernel),
            else plain::kernel(self, images, sources, kernel))
    }
}
