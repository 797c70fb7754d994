//! The design of the planted estimator, in steps that are each a function of the point: list the strata, weigh them,
//! bound them, drop the negligible, and add a term for all that is not run. docs/planted.md derives them.

mod bound;
mod list;
mod not_run;
mod select;
mod split;
mod weigh;

pub(super) use bound::{Risks, StrayBounds};

use super::codimensions::{self, Codimensions};
use super::{Caveat, Design, Origin, Stratum, TermKind, degenerate};
use crate::code::Defect;
use crate::experiment::Point;
use crate::stats::LogNumber;
use crate::version::StreamRules;
use select::Selection;
use split::Split;

pub fn design(point: &Point, rules: StreamRules) -> Design {
    // Which strata run, and how often, goes by the planted families alone. So a bound can widen while every trial stays.
    let planted_strays = StrayBounds::of_planted_families(&point.code);
    let mut selection = select_strata(point, rules, &planted_strays);
    let certain_failures = selection.first_not_run.map_or(LogNumber::ZERO, |first| {
        degenerate::least_chance_of_full_product(&point.code) * codimensions::certain_failures_from(point, first)
    });
    if rules.has_minor_strata {
        select::mark_minor(point, &mut selection.run, certain_failures);
    }
    let all_strays = planted_strays.with_special_errors(&point.code);
    for stratum in &mut selection.run {
        *stratum = bound::bounded(point, *stratum, rules, &all_strays);
    }
    let terms = not_run::terms(point, &selection);
    let lacks_cores = terms.iter().any(|term| term.kind == TermKind::UnplantedCores && term.weight > LogNumber::ZERO);
    let caveats = caveats(point, &selection, lacks_cores);
    Design { strata: selection.run, is_weighted: true, terms, certain_failures, caveats }
}

fn select_strata(point: &Point, rules: StreamRules, strays: &StrayBounds) -> Selection {
    let complete = |stratum| bound::bounded(point, weigh::weighed(point, stratum), rules, strays);
    let strata_at = |c| list::at_codimension(point, c, rules).into_iter().map(complete).collect::<Vec<_>>();
    match Split::of(point) {
        Split::AtCodimension(c) => Selection { run: strata_at(c), dropped: Vec::new(), first_not_run: None },
        Split::CompleteOrShort => {
            let Codimensions { strata, first_not_run } =
                codimensions::notable(point, weigh::factor_for_short_syndromes(point));
            let run = strata_at(0).into_iter().chain(strata.into_iter().filter(Stratum::has_short_syndrome)).collect();
            Selection { run, dropped: Vec::new(), first_not_run: Some(first_not_run) }
        }
        Split::EveryCodimension => {
            let degenerate_part = match rules.prunes_by_ceiling {
                true => degenerate::ceiling(point, strays),
                false => degenerate::relation_weight(&point.code),
            };
            let mut selection = select::drop_negligible(point, strata_at, degenerate_part);
            selection.run.extend(list::relation(point).map(complete));
            selection
        }
    }
}

fn caveats(point: &Point, selection: &Selection, lacks_cores: bool) -> Vec<Caveat> {
    let is_relation = |stratum: &Stratum| stratum.origin == Origin::Planted(Defect::Relation);
    let has_strays =
        selection.run.iter().chain(&selection.dropped).any(|stratum| stratum.is_planted() && !is_relation(stratum));
    let needs_ceiling = |stratum: &Stratum| is_relation(stratum) && stratum.proof.ceiling < LogNumber::ONE;
    let conditions = [
        (Caveat::KnownFamiliesOnly, has_strays),
        (Caveat::WithoutSubfieldCores, has_strays && !primal_check::miller_rabin(point.code.m as u64)),
        (Caveat::OlderFamilies, lacks_cores),
        (Caveat::AssumedRelations, selection.run.iter().any(needs_ceiling)),
    ];
    conditions.into_iter().filter(|(_, holds)| *holds).map(|(caveat, _)| caveat).collect()
}
