//! Noticing that an external program answers an earlier question, when it does not say which.

use std::collections::VecDeque;

use crate::algebra::{Subspace, Vector};

/// The longest lag, in questions, that is looked for.
const MOST_BEHIND: usize = 8;
/// An honest program meets an earlier E by chance. The alarm needs a coincidence of so many bits.
const ALARM_BITS: f64 = 56.0;

pub struct SlipDetector<E> {
    /// The E of the latest trials, the latest first.
    earlier_supports: VecDeque<Subspace<E>>,
    /// The streak of each lag: how many answers in a row were the E of so many trials earlier.
    streaks: [u32; MOST_BEHIND],
    /// log₂ of the number of spaces that E could be, at least.
    bits_of_support: f64,
}

impl<E: Vector> SlipDetector<E> {
    pub fn new(q: usize, m: usize, r: usize) -> Self {
        let bits_of_support = libm::log2(q as f64) * (r * (m - r)) as f64;
        Self { earlier_supports: VecDeque::new(), streaks: [0; MOST_BEHIND], bits_of_support }
    }

    /// Takes the next trial, and tells whether the program has slipped.
    pub fn has_slipped(&mut self, answer: &Subspace<E>, truth: &Subspace<E>) -> bool {
        for (streak, earlier) in self.streaks.iter_mut().zip(&self.earlier_supports) {
            *streak = if answer == earlier && answer != truth { *streak + 1 } else { 0 };
        }
        self.earlier_supports.truncate(MOST_BEHIND - 1);
        self.earlier_supports.push_front(truth.clone());
        self.streaks.iter().any(|&streak| f64::from(streak) * self.bits_of_support >= ALARM_BITS)
    }
}
