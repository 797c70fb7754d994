//! The last step of a planted design: the terms that the upper bound adds for the instances that no stratum runs.

use super::select::Selection;
use super::split::Split;
use super::weigh;
use crate::code::{CodeParameters, CoreList, Defect, SpecialErrors, weight_of_own_cores};
use crate::estimator::syndrome::SyndromeLaw;
use crate::estimator::{Basis, Origin, Stratum, Term, TermKind, codimensions, degenerate};
use crate::experiment::Point;
use crate::stats::LogNumber;

/// The terms of a point. Several may be of one kind, and some may weigh nothing.
pub fn terms(point: &Point, selection: &Selection) -> Vec<Term> {
    let mut terms: Vec<Term> =
        selection.first_not_run.and_then(|first| codimensions::term_from(point, first)).into_iter().collect();
    for stratum in &selection.dropped {
        let light = Term::new(TermKind::LightStrata, stratum.weight_basis, stratum.weight.high);
        terms.extend(for_real_codes(point, stratum, light));
    }
    for stratum in selection.run.iter().chain(&selection.dropped) {
        for term in unplanted_strays(&point.code, stratum).into_iter().filter(|term| term.weight > LogNumber::ZERO) {
            let weight = weigh::factor_for_strays(point, stratum).high * term.weight;
            terms.extend(for_real_codes(point, stratum, Term { weight, ..term }));
        }
    }
    if Split::of(point) == Split::EveryCodimension && point.code.has_blocks() {
        terms.push(Term::new(TermKind::DegenerateProducts, Basis::Proved, degenerate::relation_weight(&point.code)));
    }
    terms
}

/// A term at the codimension of `stratum`, as it holds for real codes. `None` where the union bound covers it.
fn for_real_codes(point: &Point, stratum: &Stratum, term: Term) -> Option<Term> {
    let law = SyndromeLaw::of(point);
    if stratum.has_short_syndrome() {
        Some(Term { basis: term.basis.max(law.basis_of_short_syndromes()?), ..term })
    } else {
        Some(Term { weight: term.weight * law.allowance_for_complete_syndromes(), ..term })
    }
}

/// The strays that the rest leaves to this stratum, but that it does not plant, by their weights among uniform supports.
fn unplanted_strays(code: &CodeParameters, stratum: &Stratum) -> Vec<Term> {
    let mut terms = Vec::new();
    match stratum.origin {
        Origin::Planted(Defect::Stray(witness)) => {
            let block = code.whole_block();
            if witness.cores == CoreList::Diagonal {
                let missing = witness.weight_bound(code.q, code.m, block).minus(witness.weight(code.q, code.m, block));
                terms.push(Term::new(TermKind::UnplantedCores, stratum.weight_basis, missing));
            }
            // Each order has one stratum of multiplicity 1.
            if witness.multiplicity == 1 {
                terms.extend(special_terms(SpecialErrors::of_order(code.q, code.m, block, witness.order)));
            }
        }
        Origin::Planted(Defect::BlockStray(index)) => {
            terms.push(Term::new(
                TermKind::CoresOfBlocks,
                Basis::Assumed,
                weight_of_own_cores(code, code.block(index)),
            ));
            terms.extend(special_terms(SpecialErrors::of_block(code, code.block(index))));
        }
        Origin::Planted(Defect::Relation) | Origin::Sampled | Origin::Uniform => {}
    }
    terms
}

fn special_terms(special: SpecialErrors) -> [Term; 2] {
    [
        Term::new(TermKind::SubfieldStrays, Basis::Assumed, special.subfield),
        Term::new(TermKind::ProgressionStrays, Basis::Assumed, special.progression),
    ]
}
