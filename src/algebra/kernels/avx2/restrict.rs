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

/// Row j of every problem: an element of its space, and the image of that element.
#[derive(Clone, Copy)]
#[repr(C)]
struct Row<T, const W: usize> {
    image: T,
    source: [T; W],
}

type Words = [u64; LANES];

impl<const W: usize> Row<__m256i, W> {
    /// Adding a pivot clears its leading bit exactly when that makes the image smaller. Images are below 2⁶³.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn reduce(&mut self, pivot: &Self) {
        let mask = _mm256_cmpgt_epi64(self.image, _mm256_xor_si256(self.image, pivot.image));
        self.image = _mm256_xor_si256(self.image, _mm256_and_si256(mask, pivot.image));
        for word in 0..W {
            self.source[word] = _mm256_xor_si256(self.source[word], _mm256_and_si256(mask, pivot.source[word]));
        }
    }
}

/// Takes at most four restrictions and a compiled map, for W ≤ 2. Tells whether they were small enough.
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

    let mut buffer = [MaybeUninit::<Row<__m256i, W>>::uninit(); MAX_ROWS + GROUP];
    let (rows, words) = (buffer.as_mut_ptr().cast::<Row<__m256i, W>>(), buffer.as_mut_ptr().cast::<Row<Words, W>>());
    let mut survivors = [MaybeUninit::<[__m256i; W]>::uninit(); MAX_ROWS + GROUP];
    let (zero, mut pivot_count, mut survivor_count) = (_mm256_setzero_si256(), 0, 0);
    // SAFETY: every index stays below `row_count + GROUP`, nothing is read before it is written, and the two
    // kinds of row have the same layout.
    unsafe {
        for first in (0..row_count).step_by(GROUP) {
            rows.add(first).cast::<[Row<__m256i, W>; GROUP]>().write([Row { image: zero, source: [zero; W] }; GROUP]);
        }
        with_byte_tables!(map, |tables| {
            for (lane, (space, factor)) in (0..LANES).zip(spaces.iter().zip(factors)) {
                let multiplier = Multiplier::new(barrett, factor);
                for (index, source) in bases[space.range()].iter().enumerate() {
                    let row = &mut *words.add(index);
                    row.image[lane] = tables.apply(&multiplier.times(source));
                    (0..W).for_each(|word| row.source[word][lane] = source.0[word]);
                }
            }
        });

        // A row is kept as a pivot if any lane's image is nonzero, and as a survivor if any lane's is zero. The
        // pivots overwrite the rows that have been read.
        for first in (0..row_count).step_by(GROUP) {
            let mut group = rows.add(first).cast::<[Row<__m256i, W>; GROUP]>().read();
            for pivot in std::slice::from_raw_parts(rows, pivot_count) {
                for row in &mut group {
                    row.reduce(pivot);
                }
            }
            for index in 0..GROUP {
                let mut row = group[index];
                for later in &mut group[index + 1..] {
                    later.reduce(&row);
                }
                rows.add(pivot_count).write(row);
                pivot_count += 1 - _mm256_testz_si256(row.image, row.image) as usize;
                for word in &mut row.source {
                    *word = _mm256_and_si256(*word, _mm256_cmpeq_epi64(row.image, zero));
                }
                survivors.get_unchecked_mut(survivor_count).write(row.source);
                let any = _mm256_or_si256(row.source[0], row.source[W - 1]);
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
    true
}
