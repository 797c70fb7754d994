//! The carry-less product for 64-bit ARM with PMULL. NEON itself is always there, so the portable kernels are compiled
//! for it already.

use std::arch::aarch64::vmull_p64;

use super::Barrett;
use crate::algebra::field::bits::Bits;

#[inline]
#[target_feature(enable = "aes")]
pub fn mul<const W: usize>(barrett: &Barrett<W>, a: &Bits<W>, b: &Bits<W>) -> Bits<W> {
    barrett.mul(a, b, |a, b| vmull_p64(a, b))
}

#[target_feature(enable = "aes")]
pub fn mul_all<const W: usize>(
    barrett: &Barrett<W>,
    factor: &Bits<W>,
    elements: &[Bits<W>],
    products: &mut Vec<Bits<W>>,
) {
    products.extend(elements.iter().map(|element| mul(barrett, factor, element)));
}
