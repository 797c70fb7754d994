//! How far the syndrome of a real code may be from a uniform one, and what that does to an upper bound.
//!
//! The strata take the syndrome's entries as uniform. Real codes have a heavier tail, since H or the error can have a part
//! of low rank. "When the syndrome is a model" in docs/families.md has the formulas.

use super::{Basis, Stratum, Term, TermKind};
use crate::algebra::subspace_count;
use crate::code::{Block, CodeParameters, Structure};
use crate::experiment::Point;
use crate::stats::{LogNumber, RandomMatrix};

/// What is known of the codimension of a point's real syndromes.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum SyndromeLaw {
    /// The strata have the true law: H is random and there is one syndrome, or else the point fixes the codimension.
    Exact,
    /// An ideal code with two polynomials, one syndrome and one block. The model and one more term bound its law.
    IdealPair,
    /// Any other code. Only a union bound on S ≠ A·E is known.
    Unknown {
        /// The model's chance of S = A·E. A real code's may be as much as 1.
        chance_of_complete: LogNumber,
    },
}

impl SyndromeLaw {
    pub fn of(point: &Point) -> Self {
        let code = &point.code;
        let is_ideal_pair = code.family.structure == Structure::Ideal
            && code.n == 2 * code.checks()
            && code.family.syndromes == 1
            && !code.has_blocks();
        if code.c.is_some() || code.has_uniform_syndrome() {
            Self::Exact
        } else if is_ideal_pair {
            Self::IdealPair
        } else {
            Self::Unknown { chance_of_complete: point.syndrome_law().codimension(0) }
        }
    }

    /// What the model's chance of a short syndrome rests on as an upper bound. `None` where it is not one.
    pub fn basis_of_short_syndromes(self) -> Option<Basis> {
        match self {
            Self::Exact => Some(Basis::Proved),
            Self::IdealPair => Some(Basis::Assumed),
            Self::Unknown { .. } => None,
        }
    }

    /// Makes a stratum's part in the upper bound one that holds for real codes.
    pub fn amend(self, stratum: &mut Stratum) {
        if stratum.has_short_syndrome() {
            let basis = self.basis_of_short_syndromes();
            stratum.is_in_upper_bound = basis.is_some();
            stratum.weight_basis = stratum.weight_basis.max(basis.unwrap_or(Basis::Assumed));
        } else {
            stratum.weight.high = stratum.weight.high * self.allowance_for_complete_syndromes();
        }
    }

    /// By what factor S = A·E may be likelier than in the model.
    pub fn allowance_for_complete_syndromes(self) -> LogNumber {
        match self {
            Self::Unknown { chance_of_complete } if chance_of_complete > LogNumber::ZERO => {
                LogNumber::ONE / chance_of_complete
            }
            _ => LogNumber::ONE,
        }
    }

    /// What the upper bound adds for the syndromes of real codes.
    pub fn term(self, code: &CodeParameters) -> Option<Term> {
        match self {
            Self::Exact => None,
            Self::IdealPair => Some(Term::new(TermKind::VanishingCorners, Basis::Assumed, vanishing_corners(code))),
            Self::Unknown { .. } => {
                // A short syndrome has a vanishing form, and so its q − 1 nonzero multiples too.
                let union_bound = vanishing_forms(code) / LogNumber::new(code.q as f64 - 1.0);
                Some(Term::new(TermKind::ShortSyndromes, Basis::Proved, union_bound))
            }
        }
    }
}

/// [d 2]·[r 2]·q^(−3w). The syndrome of an ideal pair is a d × 2 matrix times a 2 × r one over F_(q^w), so a 2 × 2 corner
/// of it vanishes with a chance of q^(−3w), where the model has q^(−4w).
fn vanishing_corners(code: &CodeParameters) -> LogNumber {
    let Block { r, d } = code.whole_block();
    let corners =
        LogNumber::new(subspace_count(code.q, d, 2)) * LogNumber::new(subspace_count(code.q, r, 2).min(f64::MAX));
    corners * LogNumber::power(code.q, -3.0 * code.checks() as f64)
}

/// μ, which bounds the mean number of nonzero linear forms on A·E that vanish on all the entries of real syndromes.
pub fn vanishing_forms(code: &CodeParameters) -> LogNumber {
    let forms = forms_by_rank(code);
    let if_uniform: LogNumber = (1..forms.len()).map(|rank| forms[rank] * chance_of_vanishing(code, rank)).sum();
    if_uniform / chance_of_full_supports(code)
}

/// N_ρ for each ρ from 0. A form is a d × r matrix for each block, and ρ is the sum of their ranks.
fn forms_by_rank(code: &CodeParameters) -> Vec<LogNumber> {
    let with_block = |earlier: Vec<LogNumber>, Block { r, d }: Block| {
        let matrix = RandomMatrix { q: code.q, rows: d, columns: r };
        let mut forms = vec![LogNumber::ZERO; earlier.len() + r.min(d)];
        for rank in 0..=r.min(d) {
            let matrices = LogNumber::power(code.q, (r * d) as f64) * matrix.codimension(r - rank);
            for (total, &count) in forms[rank..].iter_mut().zip(&earlier) {
                *total = *total + count * matrices;
            }
        }
        forms
    };
    code.blocks().fold(vec![LogNumber::ONE], with_block)
}

/// v(ρ), the chance that a form of this rank vanishes on all ℓ syndromes of a uniform H and a uniform error.
fn chance_of_vanishing(code: &CodeParameters, rank: usize) -> LogNumber {
    let w = code.checks();
    // The form turns H into a map on ρ coordinates of each entry of a word. A map of rank s kills it with a chance of q^(−s).
    let kills_every_word = |s: usize| LogNumber::power(code.q, -((s * code.family.syndromes) as f64));
    if code.family.structure == Structure::Ideal {
        // P is irreducible and H spans A, so the map has full rank.
        return kills_every_word(w);
    }
    let map = RandomMatrix { q: code.q, rows: rank * code.block_length(), columns: w };
    // The rank 0 counts too, since a random H is not drawn again until it spans A.
    (0..=w).map(|s| map.codimension(w - s) * kills_every_word(s)).sum()
}

/// P_H·P_e, the chance that uniform entries of H and of the error span all of each block's A and E.
fn chance_of_full_supports(code: &CodeParameters) -> LogNumber {
    let n = code.block_length();
    let entries_of_h = if code.family.structure == Structure::Ideal { n } else { code.checks() * n };
    let spans = |rows, columns| RandomMatrix { q: code.q, rows, columns }.codimension(0);
    // A random H with fewer entries than d never spans A, and `chance_of_vanishing` does not need it to.
    let of_block = |Block { r, d }| spans(entries_of_h.max(d), d) * spans(code.family.syndromes * n, r);
    code.blocks().map(of_block).fold(LogNumber::ONE, |product, chance| product * chance)
}
