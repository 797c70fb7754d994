//! What a decoder is given, and what it leaves behind.

use std::borrow::Cow;

use super::{Options, ProblemSize};
use crate::algebra::{Field, Subspace};
use crate::code::{BlockDimensions, ParityCheck};
use crate::program::{Misbehaviour, QuestionId};
use crate::random::Stream;

/// All that a decoder may know. dim S is at most rd.
pub struct Problem<'a, F: Field> {
    pub field: &'a F,
    /// The A of each block. There is one, unless the decoder takes blocks.
    pub parity_supports: &'a [Subspace<F::Element>],
    /// S, the span of the syndrome's entries.
    pub syndrome_space: &'a Subspace<F::Element>,
    pub r: usize,
    /// What an external decoder is shown beside S. The built-in ones need only S.
    pub observation: Option<&'a Observation<F::Element>>,
}

/// What a real implementation of a decoder has in hand, beyond the spaces.
pub struct Observation<E> {
    /// The entries of the syndromes, word after word.
    pub entries: Vec<E>,
    pub words: usize,
    pub r: BlockDimensions,
    /// The code's length, where that is known.
    pub n: Option<usize>,
    pub parity_check: Option<ParityCheck<E>>,
}

impl<'a, F: Field> Problem<'a, F> {
    /// A, for a code without blocks.
    pub fn parity_support(&self) -> &'a Subspace<F::Element> {
        &self.parity_supports[0]
    }

    pub fn size(&self) -> ProblemSize {
        let r = self.r;
        let d = self.parity_supports.iter().map(Subspace::dim).sum();
        ProblemSize { q: self.field.q(), m: self.field.degree(), r, d, c: r * d - self.syndrome_space.dim() }
    }
}

/// Why a decoder gave no answer.
#[derive(Clone, PartialEq, Eq, Debug, thiserror::Error)]
pub enum GaveUp {
    /// The decoder's own guard or test said no, for this reason.
    #[error("the decoder declined: {0}")]
    Declined(Cow<'static, str>),
    #[error("the decoder ran out of max_steps")]
    Exhausted,
    /// An external program did not keep to the protocol. That is never a decoding failure.
    #[error("{0}")]
    Broken(Box<Misbehaviour>),
}

/// One line of a decoder's story.
pub struct Note<E> {
    /// How many steps the decoder had begun by then.
    pub step: u64,
    pub text: String,
    /// The elements that the decoder took for part of the error support there.
    pub found: Vec<E>,
}

/// A decoder's progress on one problem.
pub struct Attempt<F: Field> {
    pub support: Subspace<F::Element>,
    /// The source of the decoder's random choices.
    pub choices: Stream,
    pub steps: u64,
    /// The question that an external program answered, if it said which by echoing the id.
    pub confirmed_question: Option<QuestionId>,
    pub(super) max_steps: u64,
    /// The story so far, if one is wanted. It ends after `MAX_NOTES`.
    pub notes: Option<Vec<Note<F::Element>>>,
}

impl<F: Field> Attempt<F> {
    pub const MAX_NOTES: usize = 100_000;

    pub fn new(options: &Options, choices: Stream) -> Self {
        Self {
            support: Subspace::default(),
            choices,
            steps: 0,
            confirmed_question: None,
            max_steps: options.step_limit(),
            notes: None,
        }
    }

    /// Runs `decoder` from the start.
    pub fn make(&mut self, decoder: &mut dyn Decoder<F>, problem: &Problem<F>) -> Result<(), GaveUp> {
        self.support.clear();
        self.steps = 0;
        decoder.decode(problem, self)
    }

    /// Begins a step, if one is left.
    #[inline]
    pub(super) fn step(&mut self) -> Result<(), GaveUp> {
        if self.steps == self.max_steps {
            return Err(GaveUp::Exhausted);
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

/// An algorithm, with the buffers that it keeps from one problem to the next.
pub trait Decoder<F: Field> {
    /// Leaves the guess at E in `attempt.support`, which starts as {0}.
    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), GaveUp>;
}
