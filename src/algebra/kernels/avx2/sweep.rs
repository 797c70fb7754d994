//! Gauss–Jordan elimination on AVX2, for rows of one or two words.
//!
//! It has the steps of `lanes.rs` in another order. There each chunk of rows waits for one pivot after another.
//! Here a chunk's four pivots sweep over all the other chunks, which do not wait for each other.

// Every unsafe function here needs AVX2.
#![allow(unsafe_op_in_unsafe_fn)]

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use crate::algebra::field::bits::Bits;
use crate::algebra::kernels::lanes::Lanes;
use crate::algebra::kernels::sort_by_leading_bit;

/// The most rows in one sweep. Any basis leaves room for more.
const MAX_ROWS: usize = 160;

/// Four rows, as a vector for each word, and S more words that follow along.
#[derive(Clone, Copy)]
struct Chunk<const W: usize, const S: usize> {
    rows: [__m256i; W],
    sources: [__m256i; S],
}

type Buffer<const W: usize, const S: usize> = [MaybeUninit<Chunk<W, S>>; MAX_ROWS / 4];

impl<const W: usize, const S: usize> Chunk<W, S> {
    #[inline(always)]
    unsafe fn broadcast(mut self, lane: usize) -> Self {
        for word in self.rows.iter_mut().chain(&mut self.sources) {
            *word = word.broadcast(lane);
        }
        self
    }

    /// Adds `pivot`, which leads in `word`, to the rows of `mask`.
    #[inline(always)]
    unsafe fn add_where(&mut self, mask: __m256i, pivot: &Self, word: usize) {
        for lower in 0..=word {
            self.rows[lower] = self.rows[lower].xor_where(mask, pivot.rows[lower]);
        }
        for index in 0..S {
            self.sources[index] = self.sources[index].xor_where(mask, pivot.sources[index]);
        }
    }

    /// The chunk with a zero `word` in the rows that lead in a higher word.
    #[inline(always)]
    unsafe fn leading_in(mut self, word: usize) -> Self {
        if word + 1 < W {
            self.rows[word] =
                _mm256_and_si256(self.rows[word], _mm256_cmpeq_epi64(self.rows[W - 1], _mm256_setzero_si256()));
        }
        self
    }
}

/// The lanes of `rows` that have the leading bit of `pivot`, which are those that it makes smaller.
#[inline(always)]
unsafe fn having_lead(rows: __m256i, pivot: __m256i) -> __m256i {
    let signed = _mm256_xor_si256(rows, __m256i::splat(1 << 63));
    _mm256_cmpgt_epi64(signed, _mm256_xor_si256(signed, pivot))
}

/// Makes the rows that lead in `word` independent there, and clears their leading bits from the later chunks. If
/// `is_whole`, it clears them from the earlier ones too.
#[inline(always)]
unsafe fn sweep<const W: usize, const S: usize>(chunks: &mut [Chunk<W, S>], word: usize, is_whole: bool) {
    for index in 0..chunks.len() {
        let mut chunk = chunks[index];
        if chunk.leading_in(word).rows[word].is_zero() {
            continue;
        }
        for lane in 0..4 {
            let pivot = chunk.leading_in(word).broadcast(lane);
            let is_own = _mm256_cmpeq_epi64(_mm256_setr_epi64x(0, 1, 2, 3), __m256i::splat(lane as u64));
            chunk.add_where(_mm256_andnot_si256(is_own, having_lead(chunk.rows[word], pivot.rows[word])), &pivot, word);
        }
        // No pivot has another's leading bit, so the four steps are independent too.
        let leading = chunk.leading_in(word);
        let pivots = [leading.broadcast(0), leading.broadcast(1), leading.broadcast(2), leading.broadcast(3)];
        for other in &mut chunks[if is_whole { 0 } else { index + 1 }..] {
            let before = other.rows[word];
            let mut reduced = *other;
            for pivot in &pivots {
                reduced.add_where(having_lead(before, pivot.rows[word]), pivot, word);
            }
            *other = reduced;
        }
        chunks[index] = chunk;
    }
}

/// Loads the chunk with this index. A whole chunk needs no mask.
#[inline(always)]
unsafe fn load<const W: usize>(rows: &[Bits<W>], index: usize) -> [__m256i; W] {
    match rows.len() - 4 * index {
        4.. => __m256i::load(rows.as_ptr().add(4 * index), 4),
        count => __m256i::load(rows.as_ptr().add(4 * index), count),
    }
}

/// Loads the low W words of at most `MAX_ROWS` rows, and sweeps them.
#[inline(always)]
unsafe fn swept<'a, const W: usize, const S: usize, const R: usize>(
    buffer: &'a mut Buffer<W, S>,
    rows: &[Bits<R>],
    sources: &[Bits<S>],
    is_whole: bool,
) -> &'a [Chunk<W, S>] {
    let slots = &mut buffer[..rows.len().div_ceil(4)];
    let zero = _mm256_setzero_si256();
    for (index, slot) in slots.iter_mut().enumerate() {
        let sources = if S == 0 { [zero; S] } else { load(sources, index) };
        slot.write(Chunk { rows: *load(rows, index).first_chunk().unwrap_or(&[zero; W]), sources });
    }
    let chunks = std::slice::from_raw_parts_mut(buffer.as_mut_ptr().cast(), rows.len().div_ceil(4));
    if W == 2 {
        sweep(chunks, W - 1, is_whole);
    }
    sweep(chunks, 0, is_whole);
    chunks
}

/// Writes the rows whose bit is set in `kept`, and returns their number. `to` has room for four.
#[inline(always)]
unsafe fn store<const W: usize>(mut words: [__m256i; W], kept: u8, to: *mut Bits<W>) -> usize {
    for word in &mut words {
        *word = word.pack(kept);
    }
    __m256i::store(words, to);
    kept.count_ones() as usize
}

/// `Field::eliminate` by sweeps. The basis comes out reduced, and only `sort` is left to do.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn eliminate<const W: usize>(rows: &mut Vec<Bits<W>>) {
    rows.reserve(4);
    let mut buffer: Buffer<W, 0> = [MaybeUninit::uninit(); _];
    loop {
        let start = rows.len().saturating_sub(MAX_ROWS);
        // SAFETY: this function has the features, and a chunk is written no further than four past the rows.
        unsafe {
            let mut end = start;
            for chunk in swept(&mut buffer, &rows[start..], &[], true) {
                end +=
                    store(chunk.rows, chunk.rows[0].or(chunk.rows[W - 1]).nonzero_lanes(), rows.as_mut_ptr().add(end));
            }
            rows.set_len(end);
        }
        if start == 0 {
            return;
        }
    }
}

/// `Field::back_substitute` for the rows that `eliminate` left, which only need putting in order.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn sort<const W: usize>(rows: &mut [Bits<W>]) {
    sort_by_leading_bit(rows);
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn have_independent_low_words<const W: usize>(rows: &[Bits<W>]) -> bool {
    let mut buffer: Buffer<1, 0> = [MaybeUninit::uninit(); _];
    let mut rank = 0;
    // SAFETY: this function has the features.
    unsafe {
        for chunk in swept(&mut buffer, &rows[..rows.len().min(64)], &[], false) {
            rank += chunk.rows[0].nonzero_lanes().count_ones() as usize;
        }
    }
    rank == rows.len()
}

/// `Field::kernel` by one sweep. There is at most one row more than a basis has.
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
pub fn kernel<const W: usize>(images: &[Bits<W>], sources: &[Bits<W>], kernel: &mut Vec<Bits<W>>) {
    assert_eq!(images.len(), sources.len());
    // SAFETY: this function has the features.
    unsafe {
        match images.iter().fold(0, |high, image| high | image.word(1)) {
            0 => kernel_of_low_words::<1, W>(images, sources, kernel),
            _ => kernel_of_low_words::<W, W>(images, sources, kernel),
        }
    }
}

#[inline(always)]
unsafe fn kernel_of_low_words<const K: usize, const W: usize>(
    images: &[Bits<W>],
    sources: &[Bits<W>],
    kernel: &mut Vec<Bits<W>>,
) {
    kernel.reserve(sources.len() + 4);
    let mut buffer: Buffer<K, W> = [MaybeUninit::uninit(); _];
    let mut end = kernel.len();
    for (index, chunk) in swept(&mut buffer, images, sources, false).iter().enumerate() {
        let present = (1u8 << (images.len() - 4 * index).min(4)) - 1;
        end += store(
            chunk.sources,
            present & !chunk.rows[0].or(chunk.rows[K - 1]).nonzero_lanes(),
            kernel.as_mut_ptr().add(end),
        );
    }
    kernel.set_len(end);
}
