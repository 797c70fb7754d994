//! Elimination over F₂ with a row in each vector lane, written once for every instruction set.
//!
//! Adding a pivot clears its leading bit from a row exactly when it makes the row smaller. So a step needs
//! no pivot position and no branch, and a zero pivot does nothing.

use std::mem::MaybeUninit;

use crate::algebra::Vector;
use crate::algebra::binary::Bits;

/// A vector of 64-bit lanes.
///
/// # Safety
/// Every method, and every function of this file, needs the instruction set of the implementation.
pub trait Lanes: Copy {
    const COUNT: usize;
    type Mask: Copy;

    unsafe fn splat(word: u64) -> Self;
    /// Lane `lane`, in every lane.
    unsafe fn broadcast(self, lane: usize) -> Self;
    unsafe fn first(self) -> u64;
    unsafe fn xor(self, other: Self) -> Self;
    unsafe fn or(self, other: Self) -> Self;
    unsafe fn min(self, other: Self) -> Self;
    unsafe fn below(self, other: Self) -> Self::Mask;
    unsafe fn zero_lanes(self) -> Self::Mask;
    unsafe fn only_lane(lane: usize) -> Self::Mask;
    unsafe fn is_zero(self) -> bool;
    unsafe fn xor_where(self, mask: Self::Mask, other: Self) -> Self;
    unsafe fn replace_where(self, mask: Self::Mask, other: Self) -> Self;
    /// Up to `COUNT` rows of W ≤ 2 words, as a vector for each word. The other lanes are zero.
    unsafe fn load<const W: usize>(rows: &[Bits<W>]) -> [Self; W];
    /// Writes the rows where `keep` is nonzero and returns their number. `to` has room for `COUNT` rows.
    unsafe fn store_kept<const W: usize>(rows: [Self; W], keep: Self, to: *mut Bits<W>) -> usize;
}

/// No rank is above 128. A chunk may be written past the last row.
const MAX_PIVOTS: usize = 128 + 8;

/// Up to `L::COUNT` rows, as a vector for each word.
#[derive(Clone, Copy)]
struct Chunk<L, const W: usize>([L; W]);

// SAFETY: throughout this file, the caller's instruction set is all that the lane operations need.
#[allow(unsafe_op_in_unsafe_fn)]
impl<L: Lanes, const W: usize> Chunk<L, W> {
    #[inline(always)]
    unsafe fn splat(row: &Bits<W>) -> Self {
        let mut words = [L::splat(0); W];
        for (lanes, &word) in words.iter_mut().zip(&row.0) {
            *lanes = L::splat(word);
        }
        Self(words)
    }

    #[inline(always)]
    unsafe fn broadcast(mut self, lane: usize) -> Self {
        for word in &mut self.0 {
            *word = word.broadcast(lane);
        }
        self
    }

    #[inline(always)]
    unsafe fn first(self) -> Bits<W> {
        let mut row = Bits::ZERO;
        for (word, lanes) in row.0.iter_mut().zip(self.0) {
            *word = lanes.first();
        }
        row
    }

    /// Nonzero in the lanes whose row is.
    #[inline(always)]
    unsafe fn folded(self) -> L {
        self.0[0].or(self.0[W - 1])
    }

    #[inline(always)]
    unsafe fn add_where(&mut self, mask: L::Mask, other: Self) {
        for (word, term) in self.0.iter_mut().zip(other.0) {
            *word = word.xor_where(mask, term);
        }
    }

    /// Adds `pivot` to the rows that have its leading bit, and tells which those are.
    #[inline(always)]
    unsafe fn reduce(&mut self, pivot: Self) -> L::Mask {
        if W == 1 {
            let (row, sum) = (self.0[0], self.0[0].xor(pivot.0[0]));
            self.0[0] = row.min(sum);
            return sum.below(row);
        }
        let leads_low = pivot.0[W - 1].zero_lanes();
        let word = self.0[W - 1].replace_where(leads_low, self.0[0]);
        let mask = word.xor(pivot.0[W - 1].replace_where(leads_low, pivot.0[0])).below(word);
        self.add_where(mask, pivot);
        mask
    }

    #[inline(always)]
    unsafe fn store_nonzero(self, to: *mut Bits<W>) -> usize {
        L::store_kept(self.0, self.folded(), to)
    }
}

/// As `Field::eliminate`.
#[inline(always)]
pub unsafe fn eliminate<L: Lanes, const W: usize>(rows: &mut [Bits<W>]) -> usize {
    let mut rank = 0;
    for start in (0..rows.len()).step_by(L::COUNT) {
        let count = L::COUNT.min(rows.len() - start);
        // SAFETY: the caller has the instruction set.
        unsafe {
            let mut chunk = Chunk(L::load(&rows[start..start + count]));
            for pivot in &rows[..rank] {
                chunk.reduce(Chunk::splat(pivot));
            }
            if chunk.folded().is_zero() {
                continue;
            }
            for lane in 0..count {
                let pivot = chunk.broadcast(lane);
                chunk.reduce(pivot);
                let pivot = pivot.first();
                rows[rank] = pivot;
                rank += usize::from(!pivot.is_zero());
            }
        }
    }
    rank
}

/// As `Field::back_substitute`.
#[inline(always)]
pub unsafe fn back_substitute<L: Lanes, const W: usize>(rows: &mut [Bits<W>]) {
    assert!(rows.len() <= 128);
    let mut reduced = [MaybeUninit::<Bits<W>>::uninit(); MAX_PIVOTS];
    let mut stored = 0;
    for start in (0..rows.len()).step_by(L::COUNT) {
        let (own, later) = rows[start..].split_at(L::COUNT.min(rows.len() - start));
        // SAFETY: the caller has the instruction set, and `reduced` has room for a chunk past every row.
        unsafe {
            let mut chunk = Chunk(L::load(own));
            for (lane, pivot) in own.iter().enumerate().skip(1) {
                // A pivot cancels its own lane, so it is put back.
                let pivot = Chunk::splat(pivot);
                chunk.reduce(pivot);
                chunk.add_where(L::only_lane(lane), pivot);
            }
            for pivot in later {
                chunk.reduce(Chunk::splat(pivot));
            }
            stored += chunk.store_nonzero(reduced.as_mut_ptr().add(stored).cast());
        }
    }
    // SAFETY: the first `stored` rows were written just above.
    let reduced = unsafe { reduced[..stored].assume_init_ref() };
    // A row's place in the order is the number of leading bits below its own.
    let leading_bit = |row: &Bits<W>| 1u128 << row.leading().unwrap_or(0);
    let leading_bits = reduced.iter().fold(0, |bits, row| bits | leading_bit(row));
    for row in reduced {
        rows[(leading_bits & (leading_bit(row) - 1)).count_ones() as usize] = *row;
    }
}

/// As `Field::kernel`.
#[inline(always)]
pub unsafe fn kernel<L: Lanes, const W: usize>(images: &mut [Bits<W>], sources: &[Bits<W>], kernel: &mut Vec<Bits<W>>) {
    let mut pivot_sources = [MaybeUninit::<Bits<W>>::uninit(); MAX_PIVOTS];
    let mut rank = 0;
    kernel.reserve(images.len() + L::COUNT);
    for start in (0..images.len()).step_by(L::COUNT) {
        let count = L::COUNT.min(images.len() - start);
        // SAFETY: the caller has the instruction set. The first `rank` pivot sources are written, and
        // `kernel` has room for every source and a chunk more.
        unsafe {
            let mut image = Chunk(L::load(&images[start..start + count]));
            let mut source = Chunk(L::load(&sources[start..start + count]));
            for (pivot, pivot_source) in images[..rank].iter().zip(&pivot_sources) {
                source.add_where(image.reduce(Chunk::splat(pivot)), Chunk::splat(pivot_source.assume_init_ref()));
            }
            if !image.folded().is_zero() {
                for lane in 0..count {
                    let (pivot, pivot_source) = (image.broadcast(lane), source.broadcast(lane));
                    source.add_where(image.reduce(pivot), pivot_source);
                    let pivot = pivot.first();
                    images[rank] = pivot;
                    pivot_sources[rank].write(pivot_source.first());
                    rank += usize::from(!pivot.is_zero());
                }
            }
            // Each pivot has cancelled its own source, so what is left maps to zero.
            let found = source.store_nonzero(kernel.as_mut_ptr().add(kernel.len()));
            kernel.set_len(kernel.len() + found);
        }
    }
}

/// Defines the entry points of a back end, compiled with its features.
macro_rules! entry_points {
    ($lanes:ty, $features:literal) => {
        #[target_feature(enable = $features)]
        pub fn vectorize<T>(work: impl FnOnce() -> T) -> T {
            work()
        }

        #[target_feature(enable = $features)]
        pub fn eliminate<const W: usize>(rows: &mut [Bits<W>]) -> usize {
            // SAFETY: this function has the features.
            unsafe { super::lanes::eliminate::<$lanes, W>(rows) }
        }

        #[target_feature(enable = $features)]
        pub fn back_substitute<const W: usize>(rows: &mut [Bits<W>]) {
            // SAFETY: this function has the features.
            unsafe { super::lanes::back_substitute::<$lanes, W>(rows) }
        }

        #[target_feature(enable = $features)]
        pub fn kernel<const W: usize>(images: &mut [Bits<W>], sources: &[Bits<W>], kernel: &mut Vec<Bits<W>>) {
            // SAFETY: this function has the features.
            unsafe { super::lanes::kernel::<$lanes, W>(images, sources, kernel) }
        }
    };
}
pub(super) use entry_points;
