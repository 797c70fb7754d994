//! Elimination in plain Rust, for rows that fit one word. Each function tells whether they did.
//!
//! A row has a pivot's leading bit exactly when adding the pivot makes it smaller, so no position is kept.

use std::hint::select_unpredictable;

use crate::algebra::Vector;
use crate::algebra::field::bits::Bits;

/// Rows go through the pivots this many at a time, so that their steps do not wait for each other.
const GROUP: usize = 4;

/// A word, and S more that follow along.
type Row<const S: usize> = (u64, Bits<S>);

/// `Field::eliminate`. Returns false if the rows do not fit one word.
pub fn eliminate<const W: usize>(rows: &mut Vec<Bits<W>>) -> bool {
    if !fit_a_word(rows) {
        return false;
    }
    let mut pivots = [(0, Bits([])); _];
    let rank = find_pivots(rows.len(), |index| (rows[index].0[0], Bits([])), &mut pivots, |_| {});
    rows.truncate(rank);
    rows.iter_mut().zip(&pivots).for_each(|(row, pivot)| row.0[0] = pivot.0);
    true
}

/// `Field::kernel`. Returns false if the images do not fit one word.
pub fn kernel<const W: usize>(images: &[Bits<W>], sources: &[Bits<W>], kernel: &mut Vec<Bits<W>>) -> bool {
    if !fit_a_word(images) {
        return false;
    }
    let row_at = |index: usize| (images[index].0[0], sources[index]);
    find_pivots(images.len(), row_at, &mut [(0, Bits::ZERO); _], |source| kernel.push(source));
    true
}

#[inline(always)]
fn fit_a_word<const W: usize>(rows: &[Bits<W>]) -> bool {
    W <= 2 && rows.iter().all(|row| row.word(1) == 0)
}

/// Returns the rank. `pivots` has a spare place, since a row is written before it is known to be nonzero.
#[inline(always)]
fn find_pivots<const S: usize>(
    count: usize,
    row_at: impl Fn(usize) -> Row<S>,
    pivots: &mut [Row<S>; 65],
    mut on_dependent: impl FnMut(Bits<S>),
) -> usize {
    let mut rank = 0;
    for first in (0..count).step_by(GROUP) {
        let mut rows: [_; GROUP] =
            std::array::from_fn(|index| if first + index < count { row_at(first + index) } else { (0, Bits([0; S])) });
        pivots[..rank].iter().for_each(|pivot| reduce(&mut rows, pivot));
        for index in 0..GROUP {
            let row = rows[index];
            reduce(&mut rows[index + 1..], &row);
            pivots[rank] = row;
            rank += usize::from(row.0 != 0);
            if row.0 == 0 && first + index < count {
                on_dependent(row.1);
            }
        }
    }
    rank
}

#[inline(always)]
fn reduce<const S: usize>(rows: &mut [Row<S>], pivot: &Row<S>) {
    for row in rows {
        let sum = (row.0 ^ pivot.0, row.1.xor(pivot.1));
        *row = select_unpredictable(sum.0 < row.0, sum, *row);
    }
}
