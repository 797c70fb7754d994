//! What the rest of the program knows of a decoder: its options, its cost, its proofs and how it fails.
//!
//! The estimators and the reports read these facts, and never ask which decoder they have.

use super::{Options, ProblemSize};
use crate::algebra::{Draw, subspace_count};
use crate::code::CodeParameters;
use crate::cost::Cost;
use crate::stats::LogNumber;

pub struct About {
    pub name: &'static str,
    pub alias: Option<&'static str>,
    /// Keeps the options that this decoder uses, and fills in their defaults.
    pub resolve: fn(Options, &ProblemSize) -> Options,
    /// What one problem of this size costs on average.
    pub cost: fn(&Options, &ProblemSize) -> Cost,
    pub guarantee: fn(&Options, &ProblemSize) -> Guarantee,
    /// When the decoder declines, in words that follow "it declines". `None` if it never does.
    pub declines: Option<&'static str>,
    pub takes_blocks: bool,
    /// Whether A must be ⟨1, x, …, x^(d−1)⟩.
    pub needs_powers: bool,
    /// Whether the answer is always (S : A). The decoder then fails exactly when S ≠ A·E or there is a stray of order d.
    pub returns_whole_colon: bool,
    /// By how many dimensions (A·E : A) may exceed E before the decoder is lost. `None` if it does not go by that space.
    pub spare_dimensions: Option<usize>,
    /// The random rounds that the decoder runs on problems of this size, if it works in rounds.
    pub rounds: fn(&Options, &ProblemSize) -> Option<Rounds>,
    /// The exact chance that a uniform syndrome of this code is too short for the decoder, where a formula has it.
    pub short_syndrome: fn(&Options, &CodeParameters) -> Option<LogNumber>,
    /// With A = ⟨1, …, x^(d−1)⟩, the decoder fails when the products of E by so many powers of x are dependent.
    pub dependent_powers: fn(&Options, &ProblemSize) -> Option<usize>,
    /// The name of a decoder that gives the same answers sooner.
    pub faster_equivalent: Option<&'static str>,
}

impl About {
    /// A decoder without options, which takes about as long as `basic`, and of which nothing is proven.
    pub(super) const fn named(name: &'static str) -> Self {
        Self {
            name,
            alias: None,
            resolve: |_, _| Options::default(),
            cost: |_, size| Cost::time(size.whole_colon_seconds()),
            guarantee: |_, _| Guarantee::None,
            declines: None,
            takes_blocks: false,
            needs_powers: false,
            returns_whole_colon: false,
            spare_dimensions: Some(0),
            rounds: |_, _| None,
            short_syndrome: |_, _| None,
            dependent_powers: |_, _| None,
            faster_equivalent: None,
        }
    }
}

/// Rounds that each draw t nonzero elements of A, and take the colon space by their span.
#[derive(Clone, Copy)]
pub struct Rounds {
    pub t: usize,
    pub draw: Draw,
}

impl Rounds {
    /// The mean number of lines of E that one round is sure to find: those whose V of dimension d − c holds the draw.
    pub fn lines_found(self, size: &ProblemSize) -> f64 {
        let ProblemSize { q, r, d, c, .. } = *size;
        subspace_count(q, r, 1) * self.draw.chance_within(q, self.t, d - c, d)
    }
}

/// What is proven of a decoder on the problems of one size, given dim A·E = rd.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Guarantee {
    None,
    AlwaysFails,
    /// Without a stray of this order, the decoder fails with a chance of at most `otherwise`.
    MisledOnlyBy {
        order: usize,
        otherwise: LogNumber,
    },
    /// Without a stray of this order, the decoder fails with a chance of exactly `otherwise`.
    Exactly {
        order: usize,
        otherwise: LogNumber,
    },
}

impl Guarantee {
    /// The guarantee of a decoder that returns (S : A) when S is complete.
    pub(super) fn at_codimension_0(size: &ProblemSize) -> Self {
        if size.c == 0 { Self::MisledOnlyBy { order: size.d, otherwise: LogNumber::ZERO } } else { Self::None }
    }
}
