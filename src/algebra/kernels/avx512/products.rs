//! Products on AVX-512, eight elements at a time: by a field element, and by a matrix over F₂.
//!
//! A matrix is cut into tiles of 8 × 8 bits, and one GFNI instruction applies eight tiles to eight bytes each.

// Every function here is unsafe because it needs the features of `avx512`, and a compiled map where it takes one.
#![allow(unsafe_op_in_unsafe_fn)]

use std::arch::x86_64::*;
use std::mem::{MaybeUninit, transmute};

use crate::algebra::Vector;
use crate::algebra::field::bits::Bits;
use crate::algebra::field::linear_map::LinearMap;
use crate::algebra::kernels::Barrett;
use crate::algebra::kernels::lanes::Lanes;

/// The byte permutation that gives byte i of lane k the byte `byte_step`·k of lane `first_lane + lane_step`·i.
const fn byte_permutation(first_lane: i8, lane_step: i8, byte_step: i8) -> __m512i {
    let mut indices = [0i8; 64];
    let mut index = 0;
    while index < 64 {
        indices[index as usize] = 8 * (first_lane + lane_step * (index % 8)) + byte_step * (index / 8);
        index += 1;
    }
    // SAFETY: any 64 bytes are a vector.
    unsafe { transmute::<[i8; 64], __m512i>(indices) }
}

const TRANSPOSE: __m512i = byte_permutation(0, 1, 1);
const TRANSPOSE_REVERSED: __m512i = byte_permutation(7, -1, 1);
const FIRST_BYTES: __m512i = byte_permutation(0, 1, 0);

/// For one byte of the input: lane k of vector w is the tile that maps it to byte k of output word w.
type Tiles<const W: usize> = [__m512i; W];

/// Writes the tiles of each eight rows.
#[inline(always)]
unsafe fn cut_into_tiles<const W: usize>(rows: &[Bits<W>], tiles: *mut Tiles<W>) {
    let antidiagonal = __m512i::splat(0x0102_0408_1020_4080);
    for (byte, group) in rows.chunks(8).enumerate() {
        let mut words = __m512i::load(group.as_ptr(), group.len());
        for word in &mut words {
            *word =
                _mm512_gf2p8affine_epi64_epi8::<0>(antidiagonal, _mm512_permutexvar_epi8(TRANSPOSE_REVERSED, *word));
        }
        tiles.add(byte).write_unaligned(words);
    }
}

/// The images of eight vectors of `bytes` bytes. Only their first `words` words are computed.
#[inline(always)]
unsafe fn apply_tiles<const W: usize>(
    tiles: *const Tiles<W>,
    bytes: usize,
    words: usize,
    inputs: [__m512i; W],
) -> [__m512i; W] {
    let mut totals = [__m512i::splat(0); W];
    add_images(tiles, bytes, inputs, &mut totals[..words]);
    for total in &mut totals[..words] {
        *total = _mm512_permutexvar_epi8(TRANSPOSE, *total);
    }
    totals
}

/// The images of N chunks under a compiled map that is narrow.
#[inline(always)]
pub unsafe fn apply_narrow<const W: usize, const N: usize>(
    map: &LinearMap<Bits<W>>,
    chunks: [[__m512i; W]; N],
) -> [__m512i; N] {
    let mut totals = [__m512i::splat(0); N];
    for (word, tables) in (0..W).zip(map.tables.chunks(64)) {
        let mut selector = FIRST_BYTES;
        for tiles in tables.as_chunks::<8>().0 {
            let tiles = tiles.as_ptr().cast::<__m512i>().read_unaligned();
            for (total, chunk) in totals.iter_mut().zip(&chunks) {
                let selected = _mm512_permutexvar_epi8(selector, chunk[word]);
                *total = _mm512_xor_si512(*total, _mm512_gf2p8affine_epi64_epi8::<0>(selected, tiles));
            }
            selector = _mm512_add_epi8(selector, _mm512_set1_epi8(1));
        }
    }
    for total in &mut totals {
        *total = _mm512_permutexvar_epi8(TRANSPOSE, *total);
    }
    totals
}

/// Adds the images to `totals`, in which lane k has byte k of all eight.
#[inline(always)]
unsafe fn add_images<const W: usize, const C: usize>(
    tiles: *const Tiles<W>,
    bytes: usize,
    inputs: [__m512i; C],
    totals: &mut [__m512i],
) {
    for (word, input) in inputs.into_iter().enumerate() {
        for byte in 0..8 {
            if 8 * word + byte >= bytes {
                return;
            }
            let selected = _mm512_permutexvar_epi8(_mm512_add_epi8(FIRST_BYTES, _mm512_set1_epi8(byte as i8)), input);
            for (total, tiles) in totals.iter_mut().zip(tiles.add(8 * word + byte).read_unaligned()) {
                *total = _mm512_xor_si512(*total, _mm512_gf2p8affine_epi64_epi8::<0>(selected, tiles));
            }
        }
    }
}

/// Appends what the block makes of each eight of the inputs.
macro_rules! map_chunks {
    ($inputs:expr, $outputs:expr, |$chunk:ident| $body:expr) => {{
        $outputs.reserve($inputs.len() + 8);
        let end = $outputs.as_mut_ptr().add($outputs.len());
        for (index, group) in $inputs.chunks(8).enumerate() {
            let $chunk = __m512i::load(group.as_ptr(), group.len());
            __m512i::store($body, end.add(8 * index));
        }
        $outputs.set_len($outputs.len() + $inputs.len());
    }};
}

/// `Field::combine`, with the tiles of `rows`.
#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,gfni,bmi2")]
pub unsafe fn combine<const W: usize>(rows: &[Bits<W>], coefficients: &[Bits<W>], sums: &mut Vec<Bits<W>>) {
    assert!(rows.len() <= 64 * W);
    let mut buffer = MaybeUninit::<[[Tiles<W>; 8]; W]>::uninit();
    let tiles = buffer.as_mut_ptr().cast();
    cut_into_tiles(rows, tiles);
    map_chunks!(coefficients, sums, |chunk| apply_tiles(tiles, rows.len().div_ceil(8), W, chunk));
}

/// `Field::combine_pieces`, with the tiles of one piece of `rows` at a time.
#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,gfni,bmi2")]
pub unsafe fn combine_pieces<const W: usize>(rows: &[Bits<W>], pieces: &[Bits<1>], sums: &mut [Bits<W>]) {
    /// How many sums are gathered at a time.
    const SLAB: usize = 128;
    let count = sums.len();
    for (slab, first) in sums.chunks_mut(SLAB).zip((0..).step_by(SLAB)) {
        let mut totals = [[__m512i::splat(0); W]; SLAB / 8];
        for (rows, pieces) in rows.chunks(64).zip(pieces.chunks(count)) {
            let mut tiles = [[__m512i::splat(0); W]; 8];
            cut_into_tiles(rows, tiles.as_mut_ptr());
            for (total, group) in totals.iter_mut().zip(pieces[first..][..slab.len()].chunks(8)) {
                add_images(tiles.as_ptr(), 8, __m512i::load(group.as_ptr(), group.len()), total);
            }
        }
        for (total, group) in totals.iter_mut().zip(slab.chunks_mut(8)) {
            total.iter_mut().for_each(|word| *word = _mm512_permutexvar_epi8(TRANSPOSE, *word));
            let mut results = [Bits::ZERO; 8];
            __m512i::store(xor(*total, __m512i::load(group.as_ptr(), group.len())), results.as_mut_ptr());
            group.copy_from_slice(&results[..group.len()]);
        }
    }
}

/// `Field::compile`: cuts the map into tiles. The tiles of eight rows take the room of eight rows.
#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,gfni,bmi2")]
pub unsafe fn compile<const W: usize>(map: &mut LinearMap<Bits<W>>) {
    map.tables.resize(map.rows.len().next_multiple_of(8), Bits::ZERO);
    cut_into_tiles(&map.rows, map.tables.as_mut_ptr().cast());
    map.is_narrow = map.rows.iter().all(|row| row.0[1..].iter().all(|&word| word == 0));
}

/// `Field::apply`, with the tiles that `compile` left.
#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,gfni,bmi2")]
pub unsafe fn apply<const W: usize>(map: &LinearMap<Bits<W>>, elements: &mut Vec<Bits<W>>) {
    let tiles = map.tables.as_ptr().cast::<Tiles<W>>();
    let bytes = map.tables.len() / 8;
    elements.reserve(8);
    for start in (0..elements.len()).step_by(8) {
        let place = elements.as_mut_ptr().add(start);
        let chunk = __m512i::load(place, (elements.len() - start).min(8));
        __m512i::store(
            if map.is_narrow { apply_tiles(tiles, bytes, 1, chunk) } else { apply_tiles(tiles, bytes, W, chunk) },
            place,
        );
    }
}

/// `Field::mul_all`, with an element in each lane.
#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,vpclmulqdq,bmi2")]
pub unsafe fn mul_all<const W: usize>(
    barrett: &Barrett<W>,
    factor: &Bits<W>,
    elements: &[Bits<W>],
    products: &mut Vec<Bits<W>>,
) {
    let factors = splat(&factor.shift_up(barrett.shift));
    map_chunks!(elements, products, |chunk| mul(barrett, factors, chunk));
}

/// `Barrett::mul` in each lane, by factors that are shifted up already.
#[inline(always)]
pub unsafe fn mul<const W: usize>(barrett: &Barrett<W>, factors: [__m512i; W], elements: [__m512i; W]) -> [__m512i; W] {
    let [low, high] = widening_mul(elements, factors);
    let quotient = xor(high, widening_mul(high, splat(&barrett.reciprocal))[1]);
    let shifted = xor(low, widening_mul(quotient, splat(&barrett.tail))[0]);
    // A field of one or two words is never a whole word short.
    let skipped = if W <= 2 { 0 } else { barrett.shift / 64 };
    let bits = barrett.shift as u64 % 64;
    let mut product = [__m512i::splat(0); W];
    for word in 0..W - skipped {
        product[word] = _mm512_srlv_epi64(shifted[word + skipped], __m512i::splat(bits));
        if let Some(&above) = shifted.get(word + skipped + 1) {
            product[word] = product[word].or(_mm512_sllv_epi64(above, __m512i::splat(64 - bits)));
        }
    }
    product
}

/// The low and the high half of the product in each lane.
#[inline(always)]
unsafe fn widening_mul<const W: usize>(left: [__m512i; W], right: [__m512i; W]) -> [[__m512i; W]; 2] {
    let mut halves = [[__m512i::splat(0); W]; 2];
    let words = halves.as_flattened_mut();
    for sum in 0..2 * W - 1 {
        // One instruction multiplies the even lanes, and another the odd ones.
        let mut even = __m512i::splat(0);
        let mut odd = __m512i::splat(0);
        for i in sum.saturating_sub(W - 1)..W.min(sum + 1) {
            even = _mm512_xor_si512(even, _mm512_clmulepi64_epi128::<0x00>(left[i], right[sum - i]));
            odd = _mm512_xor_si512(odd, _mm512_clmulepi64_epi128::<0x11>(left[i], right[sum - i]));
        }
        words[sum] = _mm512_xor_si512(words[sum], _mm512_unpacklo_epi64(even, odd));
        words[sum + 1] = _mm512_unpackhi_epi64(even, odd);
    }
    halves
}

#[inline(always)]
unsafe fn splat<const W: usize>(element: &Bits<W>) -> [__m512i; W] {
    let mut words = [__m512i::splat(0); W];
    for (lanes, word) in words.iter_mut().zip(element.0) {
        *lanes = __m512i::splat(word);
    }
    words
}

#[inline(always)]
unsafe fn xor<const W: usize>(mut left: [__m512i; W], right: [__m512i; W]) -> [__m512i; W] {
    for (sum, term) in left.iter_mut().zip(right) {
        *sum = _mm512_xor_si512(*sum, term);
    }
    left
}
