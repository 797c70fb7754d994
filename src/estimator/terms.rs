//! The named terms of an upper bound, and what each rests on.

use crate::keyword::keyword_enum;
use crate::stats::LogNumber;

keyword_enum! {
    /// What a term of an upper bound rests on. The weakest is the greatest, so that `max` combines two.
    pub enum Basis {
        /// An argument alone gives the term.
        Proved = "proved",
        /// Trials give the term, together with a proved weight.
        Counted = "counted",
        /// The term needs a model, a count of parameters, or an allowance that was checked only on small cases.
        Assumed = "assumed",
    }
}

/// Instances that no stratum runs. For all that is known, every one of them fails.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum TermKind {
    /// Syndromes of a higher codimension than any stratum has.
    HighCodimensions,
    /// Planted strata that weigh too little to be run.
    LightStrata,
    /// Any S ≠ A·E, by a union bound over the linear forms on A·E.
    ShortSyndromes,
    /// What a uniform syndrome misses of an ideal code with two polynomials.
    VanishingCorners,
    /// dim A·E < rd, where no relation can be planted.
    DegenerateProducts,
    /// The cores that the job's stream version does not plant.
    UnplantedCores,
    /// Strays of a block whose x is an eigenvalue of the block's own matrix.
    CoresOfBlocks,
    /// Strays for which E must hold a multiple of part of a subfield.
    SubfieldStrays,
    /// Strays for which E must hold most of a geometric progression.
    ProgressionStrays,
}

/// What one kind of instance that is not run adds to an upper bound.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub kind: TermKind,
    pub basis: Basis,
    pub weight: LogNumber,
}

impl Term {
    pub(super) fn new(kind: TermKind, basis: Basis, weight: LogNumber) -> Self {
        Self { kind, basis, weight }
    }

    /// One term for each kind that weighs anything, with the sum of its weights and the weakest of its bases.
    pub(super) fn gather(mut terms: Vec<Self>) -> Vec<Self> {
        terms.retain(|term| term.weight > LogNumber::ZERO);
        terms.sort_by_key(|term| term.kind);
        let add = |sum: Self, term: Self| Self::new(sum.kind, sum.basis.max(term.basis), sum.weight + term.weight);
        let sums = terms.chunk_by(|a, b| a.kind == b.kind).filter_map(|alike| alike.iter().copied().reduce(add));
        sums.map(|sum| Self { weight: sum.weight.capped(), ..sum }).collect()
    }
}
