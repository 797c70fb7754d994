//! What a decoder is given, and what it leaves behind.

use std::fmt;

use super::{Decoder, Settings, Size};
use crate::algebra::{Field, Stream, Subspace};

/// All that a decoder may know. dim S is at most rd.
pub struct Problem<'a, F: Field> {
    pub field: &'a F,
    /// A
    pub parity_support: &'a Subspace<F::Element>,
    /// S
    pub syndrome_space: &'a Subspace<F::Element>,
    pub r: usize,
}

impl<F: Field> Problem<'_, F> {
    pub fn size(&self) -> Size {
        let (r, d) = (self.r, self.parity_support.dim());
        Size { q: self.field.q(), m: self.field.degree(), r, d, c: r * d - self.syndrome_space.dim() }
    }
}

/// Why a decoder gave no answer.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Stop {
    /// Its own guard or test said no, for this reason.
    Declined(&'static str),
    Exhausted,
}

impl fmt::Display for Stop {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Declined(reason) => write!(out, "the decoder declined: {reason}"),
            Self::Exhausted => write!(out, "the decoder ran out of max_steps"),
        }
    }
}

/// One line of a decoder's story.
pub struct Note<E> {
    /// How many steps it had begun by then.
    pub step: u64,
    pub text: String,
    /// The elements that it took for part of the error support there.
    pub found: Vec<E>,
}

/// A decoder's progress on one problem.
pub struct Attempt<F: Field> {
    pub support: Subspace<F::Element>,
    /// The source of its random choices.
    pub choices: Stream,
    pub steps: u64,
    pub(super) max_steps: u64,
    /// The story so far, if one is wanted. It ends after `MAX_NOTES`.
    pub notes: Option<Vec<Note<F::Element>>>,
}

impl<F: Field> Attempt<F> {
    pub const MAX_NOTES: usize = 100_000;

    pub fn new(settings: &Settings, choices: Stream) -> Self {
        Self { support: Subspace::default(), choices, steps: 0, max_steps: settings.max_steps(), notes: None }
    }

    /// Runs `decoder` from the start.
    pub fn make(&mut self, decoder: &mut dyn Decoder<F>, problem: &Problem<F>) -> Result<(), Stop> {
        self.support.clear();
        self.steps = 0;
        decoder.decode(problem, self)
    }

    /// Begins a step, if one is left.
    #[inline]
    pub(super) fn step(&mut self) -> Result<(), Stop> {
        if self.steps == self.max_steps {
            return Err(Stop::Exhausted);
        }
        self.steps += 1;
        Ok(())
    }

    #[inline]
    pub(super) fn note(&mut self, found: &[F::Element], text: impl FnOnce() -> String) {
        if let Some(notes) = &mut self.notes
            && notes.len() < Self::MAX_NOTES
        {
            notes.push(Note { step: self.steps, text: text(), found: found.to_vec() });
        }
    }
}
