//! Elimination over F₂ with a row in each vector lane, written once for every instruction set.
//!
//! It goes through the words of the rows from the highest down. Within a word, adding a pivot clears its
//! leading bit from a row exactly when it makes that word smaller. So a step needs no pivot position and no
//! branch, and a zero pivot does nothing.

// Every function here needs what `Lanes` needs, and says so if it needs more.
#![allow(unsafe_op_in_unsafe_fn)]

use std::mem::MaybeUninit;

use super::sort_by_leading_bit;
use crate::algebra::field::bits::Bits;

/// A vector of 64-bit lanes.
///
/// # Safety
/// Every method needs the instruction set of the implementation.
pub trait Lanes: Copy {
    const COUNT: usize;
    type Mask: Copy;

    unsafe fn splat(word: u64) -> Self;
    /// A vector with lane `lane` of `self` in every lane.
    unsafe fn broadcast(self, lane: usize) -> Self;
    unsafe fn or(self, other: Self) -> Self;
    unsafe fn is_zero(self) -> bool;
    /// A bit for each nonzero lane.
    unsafe fn nonzero_lanes(self) -> u8;
    /// Adds `pivot` to the lanes that this makes smaller, apart from those whose bit is set in `spared`.
    /// Tells which they were.
    unsafe fn reduce(&mut self, pivot: Self, spared: u8) -> Self::Mask;
    unsafe fn xor_where(self, mask: Self::Mask, other: Self) -> Self;
    /// Moves the lanes whose bit is set in `kept` to the front.
    unsafe fn pack(self, kept: u8) -> Self;
    /// Loads `count` ≤ `COUNT` rows, as a vector for each word. The other lanes are zero.
    unsafe fn load<const W: usize>(from: *const Bits<W>, count: usize) -> [Self; W];
    /// Writes `COUNT` rows.
    unsafe fn store<const W: usize>(words: [Self; W], to: *mut Bits<W>);
}

/// Room for the pivots of one word, and for a chunk past the last.
type WordPivots<const W: usize> = [MaybeUninit<Bits<W>>; 64 + 8];
/// Room for the pivots of all words.
type AllPivots<const W: usize> = [WordPivots<W>; W];

/// Up to `L::COUNT` rows, as a vector for each word.
#[derive(Clone, Copy)]
struct Chunk<L, const W: usize>([L; W]);

impl<L: Lanes, const W: usize> Chunk<L, W> {
    #[inline(always)]
    unsafe fn splat(row: *const Bits<W>) -> Self {
        let mut words = [L::splat(0); W];
        for (lanes, word) in words.iter_mut().zip((*row).0) {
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

    /// Adds the first `words` words of `other` in the lanes of `mask`.
    #[inline(always)]
    unsafe fn add_where(&mut self, mask: L::Mask, other: Self, words: usize) {
        for word in 0..words {
            self.0[word] = self.0[word].xor_where(mask, other.0[word]);
        }
    }

    /// Adds `pivot`, which leads in `word`, to the rows that have its leading bit.
    #[inline(always)]
    unsafe fn reduce(&mut self, word: usize, pivot: Self, spared: u8) -> L::Mask {
        let mask = self.0[word].reduce(pivot.0[word], spared);
        self.add_where(mask, pivot, word);
        mask
    }

    #[inline(always)]
    unsafe fn nonzero_rows(self) -> u8 {
        let mut any = self.0[0];
        for word in self.0 {
            any = any.or(word);
        }
        any.nonzero_lanes()
    }

    /// Writes the rows whose bit is set in `kept`, and returns their number. `to` has room for a chunk.
    #[inline(always)]
    unsafe fn store(mut self, kept: u8, to: *mut Bits<W>) -> usize {
        for word in &mut self.0 {
            *word = word.pack(kept);
        }
        L::store(self.0, to);
        kept.count_ones() as usize
    }
}

/// Runs the block for each word from the highest down, unrolled so that the chunks stay in registers.
macro_rules! for_each_word {
    ($word:ident in $count:expr, $body:block) => {
        for_each_word!($word, $count, $body, 7 6 5 4 3 2 1 0)
    };
    ($word:ident, $count:expr, $body:block, $($index:literal)+) => {
        $(if $index < $count {
            let $word: usize = $index % $count;
            $body
        })+
    };
}

/// `Field::eliminate` in lanes. The basis comes out grouped by leading word, from the highest down.
#[inline(always)]
pub unsafe fn eliminate<L: Lanes, const W: usize>(rows: &mut Vec<Bits<W>>) {
    rows.reserve(L::COUNT);
    let mut buffer: AllPivots<W> = [[MaybeUninit::uninit(); _]; W];
    let front = rows.as_mut_ptr();
    let mut count = rows.len();
    let mut rank = 0;
    // A chunk is written no further than where it was read. With one word, no row waits for another pass.
    let pivots = if W == 1 { front } else { buffer.as_mut_ptr().cast() };
    for_each_word!(word in W, {
        let first_pivot = rank;
        let mut left = 0;
        for start in (0..count).step_by(L::COUNT) {
            let mut chunk = Chunk(L::load(front.add(start), L::COUNT.min(count - start)));
            for index in first_pivot..rank {
                chunk.reduce(word, Chunk::splat(pivots.add(index)), 0);
            }
            let mut found = 0;
            if !chunk.0[word].is_zero() {
                for lane in 0..L::COUNT {
                    chunk.reduce(word, chunk.broadcast(lane), 1 << lane);
                }
                found = chunk.0[word].nonzero_lanes();
                rank += chunk.store(found, pivots.add(rank));
            }
            if word > 0 {
                left += chunk.store(chunk.nonzero_rows() & !found, front.add(left));
            }
        }
        count = left;
    });
    let _ = count;
    if W > 1 {
        front.copy_from_nonoverlapping(pivots, rank);
    }
    rows.set_len(rank);
}

/// `Field::back_substitute` in lanes, on the rows that `eliminate` left.
#[inline(always)]
pub unsafe fn back_substitute<L: Lanes, const W: usize>(rows: &mut [Bits<W>]) {
    assert!(rows.len() <= 64 * W);
    let mut buffer: AllPivots<W> = [[MaybeUninit::uninit(); _]; W];
    let reduced: *mut Bits<W> = buffer.as_mut_ptr().cast();
    for start in (0..rows.len()).step_by(L::COUNT) {
        let mut chunk = Chunk(L::load(rows.as_ptr().add(start), L::COUNT.min(rows.len() - start)));
        // The bit of the pivot's own lane, which leaves the byte once the pivots are past this chunk.
        let mut index = start;
        let mut own_lane = 1u8;
        for_each_word!(word in W, {
            while index < rows.len() && (word == 0 || rows[index].0[word] != 0) {
                chunk.reduce(word, Chunk::splat(&rows[index]), own_lane);
                index += 1;
                own_lane <<= 1;
            }
        });
        L::store(chunk.0, reduced.add(start));
    }
    rows.copy_from_slice(std::slice::from_raw_parts(reduced, rows.len()));
    sort_by_leading_bit(rows);
}

/// `Field::kernel` in lanes.
#[inline(always)]
pub unsafe fn kernel<L: Lanes, const W: usize>(
    images: &mut Vec<Bits<W>>,
    sources: &[Bits<W>],
    kernel: &mut Vec<Bits<W>>,
) {
    assert_eq!(images.len(), sources.len());
    images.reserve(L::COUNT);
    kernel.reserve(sources.len() + L::COUNT);
    let mut buffers: [WordPivots<W>; 2] = [[MaybeUninit::uninit(); _]; 2];
    let [pivots, pivot_sources] = buffers.each_mut().map(|buffer| buffer.as_mut_ptr().cast::<Bits<W>>());
    // Each pass keeps the rows that are zero in its word, and writes them no further than it has read.
    let images = images.as_mut_ptr();
    let survivors = kernel.as_mut_ptr().add(kernel.len());
    let mut count = sources.len();
    let mut sources = sources.as_ptr();
    for_each_word!(word in W, {
        let mut rank = 0;
        let mut left = 0;
        for start in (0..count).step_by(L::COUNT) {
            let length = L::COUNT.min(count - start);
            let mut image = Chunk(L::load(images.add(start), length));
            let mut source = Chunk(L::load(sources.add(start), length));
            for index in 0..rank {
                let mask = image.reduce(word, Chunk::splat(pivots.add(index)), 0);
                source.add_where(mask, Chunk::splat(pivot_sources.add(index)), W);
            }
            let mut found = 0;
            if !image.0[word].is_zero() {
                for lane in 0..L::COUNT {
                    let pivot_source = source.broadcast(lane);
                    source.add_where(image.reduce(word, image.broadcast(lane), 1 << lane), pivot_source, W);
                }
                found = image.0[word].nonzero_lanes();
                source.store(found, pivot_sources.add(rank));
                rank += image.store(found, pivots.add(rank));
            }
            let kept = !found & ((1u32 << length) - 1) as u8;
            if word > 0 {
                image.store(kept, images.add(left));
            }
            left += source.store(kept, survivors.add(left));
        }
        count = left;
        sources = survivors;
    });
    let _ = sources;
    kernel.set_len(kernel.len() + count);
}

/// `Lanes::load` word by word, for rows too long to shuffle.
#[inline(always)]
pub unsafe fn load_by_words<L: Lanes, const W: usize>(from: *const Bits<W>, count: usize) -> [L; W] {
    let mut words = [L::splat(0); W];
    let lanes: *mut u64 = words.as_mut_ptr().cast();
    for lane in 0..count {
        for word in 0..W {
            *lanes.add(word * L::COUNT + lane) = (*from.add(lane)).0[word];
        }
    }
    words
}

/// `Lanes::store` word by word, for rows too long to shuffle.
#[inline(always)]
pub unsafe fn store_by_words<L: Lanes, const W: usize>(words: [L; W], to: *mut Bits<W>) {
    let lanes: *const u64 = words.as_ptr().cast();
    for lane in 0..L::COUNT {
        to.add(lane).write(Bits(std::array::from_fn(|word| *lanes.add(word * L::COUNT + lane))));
    }
}

/// Defines the entry points of a back end, compiled with its features.
macro_rules! entry_points {
    ($lanes:ty, $features:literal) => {
        #[target_feature(enable = $features)]
        pub fn eliminate<const W: usize>(rows: &mut Vec<Bits<W>>) {
            // SAFETY: this function has the features.
            unsafe { super::lanes::eliminate::<$lanes, W>(rows) }
        }

        #[target_feature(enable = $features)]
        pub fn back_substitute<const W: usize>(rows: &mut [Bits<W>]) {
            // SAFETY: this function has the features.
            unsafe { super::lanes::back_substitute::<$lanes, W>(rows) }
        }

        #[target_feature(enable = $features)]
        pub fn kernel<const W: usize>(images: &mut Vec<Bits<W>>, sources: &[Bits<W>], kernel: &mut Vec<Bits<W>>) {
            // SAFETY: this function has the features.
            unsafe { super::lanes::kernel::<$lanes, W>(images, sources, kernel) }
        }
    };
}
pub(super) use entry_points;
