//! Sorting an echelon basis over F₂ without comparisons.

use std::mem::MaybeUninit;

use crate::algebra::Vector;
use crate::algebra::field::bits::Bits;

/// Each row goes to the slot of its leading bit, which no other row has.
#[inline(always)]
pub fn sort_by_leading_bit<const W: usize>(rows: &mut [Bits<W>]) {
    let mut slots = [[MaybeUninit::uninit(); 64]; W];
    let mut filled = [0u64; W];
    for row in &*rows {
        let lead = row.leading().unwrap_or(0);
        slots[lead / 64][lead % 64].write(*row);
        // Visiting every word keeps them in registers.
        for (word, bits) in filled.iter_mut().enumerate() {
            *bits |= u64::from(lead / 64 == word) << (lead % 64);
        }
    }
    let mut places = rows.iter_mut();
    for (slots, mut bits) in slots.iter().zip(filled) {
        for place in places.by_ref().take(bits.count_ones() as usize) {
            // SAFETY: `bits` still has a bit, and each stands for a slot that was written.
            *place = unsafe { slots[bits.trailing_zeros() as usize % 64].assume_init() };
            bits &= bits - 1;
        }
    }
}
