//! `Field::restrict` on AVX2, with a whole problem in each of four lanes.
//!
//! One small elimination is a chain of dependent steps and of short loops. Four side by side share both.

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use super::products::Multiplier;
use crate::algebra::Vector;
use crate::algebra::field::bits::Bits;
use crate::algebra::field::linear_map::{Extent, LinearMap};
use crate::algebra::kernels::Barrett;
use crate::algebra::kernels::portable::with_byte_tables;

const LANES: usize = 4;
/// Rows go through the pivots this many at a time, in registers.
const GROUP: usize = 4;
const MAX_ROWS: usize = 64;

/// Up to this many bits, words compare as the finite positive doubles with the same bits do.
const ORDERED_BITS: usize = 62;

/// Row j of every problem: an element of its space, and the image of that element. With S = 0 the element rides in the
/// low bits of the image.
#[derive(Clone, Copy)]
#[repr(C)]
struct Row<T, const S: usize> {
    image: T,
    source: [T; S],
}

type Words = [u64; LANES];

impl<const S: usize> Row<__m256i, S> {
    /// Adding a pivot clears its leading bit exactly when that makes the image smaller. Images are below 2⁶³.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn reduce(&mut self, pivot: &Self) {
        let sum = _mm256_xor_si256(self.image, pivot.image);
        if S == 0 {
            self.image = _mm256_castpd_si256(_mm256_min_pd(_mm256_castsi256_pd(self.image), _mm256_castsi256_pd(sum)));
            return;
        }
        let mask = _mm256_cmpgt_epi64(self.image, sum);
        self.image = _mm256_xor_si256(self.image, _mm256_and_si256(mask, pivot.image));
        for word in 0..S {
            self.source[word] = _mm256_xor_si256(self.source[word], _mm256_and_si256(mask, pivot.source[word]));
        }
    }
}

/// Solves at most four restrictions by a compiled map, for W ≤ 2. Returns false if they are too large for this kernel.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,pclmulqdq")]
pub fn restrict<const W: usize>(
    barrett: &Barrett<W>,
    map: &LinearMap<Bits<W>>,
    factors: &[Bits<W>],
    spaces: &mut [Extent],
    bases: &[Bits<W>],
    kernels: &mut Vec<Bits<W>>,
) -> bool {
    let row_count = spaces.iter().map(|space| space.range().len()).max().unwrap_or(0);
    if row_count > MAX_ROWS || map.byte_tables.is_empty() {
        return false;
    }
    if W == 1 && barrett.degree + map.image_bits <= ORDERED_BITS {
        restrict_rows::<W, 0>(barrett, map, factors, spaces, bases, kernels, row_count);
    } else {
        restrict_rows::<W, W>(barrett, map, factors, spaces, bases, kernels, row_count);
    }
    true
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,pclmulqdq")]
fn restrict_rows<const W: usize, const S: usize>(
    barrett: &Barrett<W>,
    map: &LinearMap<Bits<W>>,
    factors: &[Bits<W>],
    spaces: &mut [Extent],
    bases: &[Bits<W>],
    kernels: &mut Vec<Bits<W>>,
    row_count: usize,
) {
    let riding_bits = if S == 0 { barrett.degree } else { 0 };
    let mut buffer = [MaybeUninit::<Row<__m256i, S>>::uninit(); MAX_ROWS + GROUP];
    let rows = buffer.as_mut_ptr().cast::<Row<__m256i, S>>();
    let words = buffer.as_mut_ptr().cast::<Row<Words, S>>();
    let mut survivors = [MaybeUninit::<[__m256i; W]>::uninit(); MAX_ROWS + GROUP];
    let zero = _mm256_setzero_si256();
    let mut pivot_count = 0;
    let mut survivor_count = 0;
    // SAFETY: every index stays below `row_count + GROUP`, nothing is read before it is written, and the two
    // kinds of row have the same layout.
    unsafe {
        for first in (0..row_count).step_by(GROUP) {
            rows.add(first).cast::<[Row<__m256i, S>; GROUP]>().write([Row { image: zero, source: [zero; S] }; GROUP]);
        }
        with_byte_tables!(map, |tables| {
            for (lane, (space, factor)) in (0..LANES).zip(spaces.iter().zip(factors)) {
                let multiplier = Multiplier::new(barrett, factor);
                for (index, source) in bases[space.range()].iter().enumerate() {
                    let row = &mut *words.add(index);
                    let rider = if S == 0 { source.0[0] } else { 0 };
                    row.image[lane] = tables.apply(&multiplier.times(source)) << riding_bits | rider;
                    (0..S).for_each(|word| row.source[word][lane] = source.0[word]);
                }
            }
        });

        // A row is kept as a pivot if any lane's image is nonzero, and as a survivor if any lane's is zero. The
        // pivots overwrite the rows that have been read.
        for first in (0..row_count).step_by(GROUP) {
            let mut group = rows.add(first).cast::<[Row<__m256i, S>; GROUP]>().read();
            for pivot in std::slice::from_raw_parts(rows, pivot_count) {
                for row in &mut group {
                    row.reduce(pivot);
                }
            }
            for index in 0..GROUP {
                let row = group[index];
                for later in &mut group[index + 1..] {
                    later.reduce(&row);
                }
                rows.add(pivot_count).write(row);
                let image = _mm256_srlv_epi64(row.image, _mm256_set1_epi64x(riding_bits as i64));
                pivot_count += 1 - _mm256_testz_si256(image, image) as usize;
                let mut survivor = *row.source.first_chunk().unwrap_or(&[row.image; W]);
                for word in &mut survivor {
                    *word = _mm256_and_si256(*word, _mm256_cmpeq_epi64(image, zero));
                }
                survivors.get_unchecked_mut(survivor_count).write(survivor);
                let any = _mm256_or_si256(survivor[0], survivor[W - 1]);
                survivor_count += 1 - _mm256_testz_si256(any, any) as usize;
            }
        }

        // Each lane writes to a stretch of its own, so that one loop serves them all.
        kernels.reserve(LANES * survivor_count);
        let starts: [usize; LANES] = std::array::from_fn(|lane| kernels.len() + lane * survivor_count);
        let mut ends = starts;
        for (index, survivor) in
            std::slice::from_raw_parts(survivors.as_ptr().cast::<[Words; W]>(), survivor_count).iter().enumerate()
        {
            for lane in 0..LANES {
                let element = Bits(std::array::from_fn(|word| survivor[word][lane]));
                kernels.as_mut_ptr().add(starts[lane] + index).write(Bits::ZERO);
                kernels.as_mut_ptr().add(ends[lane]).write(element);
                ends[lane] += usize::from(!element.is_zero());
            }
        }
        kernels.set_len(kernels.len() + LANES * survivor_count);
        spaces
            .iter_mut()
            .zip(starts.into_iter().zip(ends))
            .for_each(|(space, (start, end))| *space = Extent::new(start..end));
    }
}
