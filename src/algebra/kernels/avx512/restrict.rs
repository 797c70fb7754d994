//! `Field::restrict` on AVX-512, with a whole problem in each lane.
//!
//! One small elimination is a chain of dependent steps that leaves the CPU idle. Eight of them side by side
//! need no shuffle, and keep it busy.

#![allow(unsafe_op_in_unsafe_fn)]

use std::arch::x86_64::*;

use super::products::{apply_narrow, mul};
use crate::algebra::Vector;
use crate::algebra::field::bits::Bits;
use crate::algebra::field::linear_map::{Extent, LinearMap};
use crate::algebra::kernels::Barrett;
use crate::algebra::kernels::lanes::Lanes;

/// Rows go through the pivots this many at a time, in registers.
const GROUP: usize = 4;

/// Row j of every problem: an element of its space, and the image of that element.
#[derive(Clone, Copy)]
struct Row<const W: usize> {
    image: __m512i,
    source: [__m512i; W],
}

impl<const W: usize> Row<W> {
    #[inline(always)]
    unsafe fn reduce(&mut self, pivot: &Self) {
        let mask = self.image.reduce(pivot.image, 0);
        for (word, term) in self.source.iter_mut().zip(pivot.source) {
            *word = word.xor_where(mask, term);
        }
    }
}

/// Takes at most eight restrictions, and a compiled map that is narrow.
///
/// # Safety
/// It needs the features that it names.
#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,gfni,vpclmulqdq,bmi2")]
pub unsafe fn restrict<const W: usize>(
    barrett: &Barrett<W>,
    map: &LinearMap<Bits<W>>,
    factors: &[Bits<W>],
    spaces: &mut [Extent],
    bases: &[Bits<W>],
    kernels: &mut Vec<Bits<W>>,
    scratch: &mut Vec<Bits<W>>,
) {
    let mut shifted = [Bits::ZERO; 8];
    shifted.iter_mut().zip(factors).for_each(|(shifted, factor)| *shifted = factor.shift_up(barrett.shift));
    let factors = __m512i::load(shifted.as_ptr(), 8);
    let row_count = spaces.iter().map(|space| space.range().len()).max().unwrap_or(0).next_multiple_of(GROUP);

    // Aligned room for the sources, with a whole transposed block at their end, and then for the pivots.
    scratch.clear();
    scratch.reserve(8 * (3 * row_count + 9));
    let sources = scratch.as_mut_ptr().byte_add(scratch.as_ptr().addr().wrapping_neg() % 64).cast::<[__m512i; W]>();
    let pivots = sources.add(row_count + 8).cast::<Row<W>>();
    write_side_by_side(spaces, bases, row_count, sources);

    // A row is kept as a pivot if any lane's image is nonzero, and as a survivor if any lane's is zero.
    // The survivors overwrite the sources that have been read.
    let mut pivot_count = 0;
    let mut survivor_count = 0;
    for first in (0..row_count).step_by(GROUP) {
        let group = sources.add(first).cast::<[[__m512i; W]; GROUP]>().read();
        let mut products = group;
        for product in &mut products {
            *product = mul(barrett, factors, *product);
        }
        let images = apply_narrow(map, products);
        let mut rows: [Row<W>; GROUP] = std::array::from_fn(|index| Row { image: images[index], source: group[index] });
        for pivot in std::slice::from_raw_parts(pivots, pivot_count) {
            rows.iter_mut().for_each(|row| row.reduce(pivot));
        }
        for index in 0..GROUP {
            let mut row = rows[index];
            rows[index + 1..].iter_mut().for_each(|later| later.reduce(&row));
            let is_pivot = row.image.nonzero_lanes();
            pivots.add(pivot_count).write(row);
            pivot_count += usize::from(is_pivot != 0);
            row.source.iter_mut().for_each(|word| *word = _mm512_maskz_mov_epi64(!is_pivot, *word));
            sources.add(survivor_count).write(row.source);
            survivor_count += usize::from(!row.source[0].or(row.source[W - 1]).is_zero());
        }
    }

    let survivors: &[[[u64; 8]; W]] = std::slice::from_raw_parts(sources.cast(), survivor_count);
    kernels.reserve(8 * survivor_count);
    let mut end = kernels.len();
    for (lane, space) in spaces.iter_mut().enumerate() {
        let start = end;
        for survivor in survivors {
            let element = Bits(std::array::from_fn(|word| survivor[word][lane % 8]));
            kernels.as_mut_ptr().add(end).write(element);
            end += usize::from(!element.is_zero());
        }
        *space = Extent::new(start..end);
    }
    kernels.set_len(end);
}

/// Row j gets element j of each space in its lanes, or zero. It writes up to eight vectors past the last row.
#[inline(always)]
unsafe fn write_side_by_side<const W: usize>(spaces: &[Extent], bases: &[Bits<W>], rows: usize, to: *mut [__m512i; W]) {
    // Even a masked load is slow at an address that is not mapped.
    let mut lanes = [&bases[..0]; 8];
    lanes.iter_mut().zip(spaces).for_each(|(lane, space)| *lane = &bases[space.range()]);
    let front = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
    let back = _mm512_add_epi64(front, __m512i::splat(4));
    for first in (0..rows * W).step_by(8) {
        let mut words = [__m512i::splat(0); 8];
        for (vector, lane) in words.iter_mut().zip(lanes) {
            let count = (lane.len() * W).saturating_sub(first).min(8);
            [*vector] = __m512i::load(lane.as_ptr().cast::<Bits<1>>().wrapping_add(first), count);
        }
        // Three perfect shuffles transpose 8 × 8 words.
        for _ in 0..3 {
            let before = words;
            for pair in 0..4 {
                words[2 * pair] = _mm512_permutex2var_epi64(before[pair], front, before[pair + 4]);
                words[2 * pair + 1] = _mm512_permutex2var_epi64(before[pair], back, before[pair + 4]);
            }
        }
        to.cast::<__m512i>().add(first).cast::<[__m512i; 8]>().write(words);
    }
}
