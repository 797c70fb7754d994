//! The fourth step of a planted design: which strata are not worth running, and which get few trials.
//!
//! Both choices go by the parameters alone, so every shard and every resumption makes the same ones.

use crate::code::Defect;
use crate::estimator::codimensions::{FEWEST_CODIMENSIONS, NEGLIGIBLE_SHARE};
use crate::estimator::{Origin, Stratum};
use crate::experiment::Point;
use crate::stats::LogNumber;

/// A stratum is minor if all that it could add is less than this share of what is sure to be there.
const MINOR_SHARE: f64 = 1e-3;
/// A stratum is minor too if its proof leaves its rate less room than this, which no count could resolve.
const UNCOUNTABLE_RATE: f64 = 1e-9;

/// The strata of a point, weighed and bounded.
pub struct Selection {
    pub run: Vec<Stratum>,
    /// The strata that weigh too little to be run.
    pub dropped: Vec<Stratum>,
    /// The least codimension that has no stratum, unless the point gives c.
    pub first_not_run: Option<usize>,
}

/// Takes the strata of one codimension after another, until all that is left is negligible, and drops the strays that are.
///
/// The yardstick is the most that one stratum can add, or `degenerate_part` if that is more. It leaves out the ordinary
/// instances, which are the first stratum of the least codimension and have nearly all the weight.
pub fn drop_negligible(
    point: &Point,
    strata_at: impl Fn(usize) -> Vec<Stratum>,
    degenerate_part: LogNumber,
) -> Selection {
    let law = point.syndrome_law();
    let first = law.least_codimension();
    let negligible = |strata: &[Stratum]| {
        let most_added = strata.iter().skip(1).map(|stratum| stratum.weight.value * stratum.proof.ceiling);
        most_added.fold(degenerate_part, LogNumber::max) * LogNumber::new(NEGLIGIBLE_SHARE)
    };
    let mut strata = Vec::new();
    let mut c = first;
    while c <= law.columns && (c < first + FEWEST_CODIMENSIONS || law.codimension_at_least(c) >= negligible(&strata)) {
        strata.extend(strata_at(c));
        c += 1;
    }
    let least_weight = negligible(&strata);
    let is_light =
        |stratum: &Stratum| stratum.is_planted() && stratum.code.c > Some(first) && stratum.weight.value < least_weight;
    let (dropped, run) = strata.into_iter().partition(is_light);
    Selection { run, dropped, first_not_run: Some(c) }
}

/// Marks the strata whose trials could hardly change the result. `certain_failures` is what the instances that are not
/// run are sure to add.
pub fn mark_minor(point: &Point, strata: &mut [Stratum], certain_failures: LogNumber) {
    let sure = (strata.iter().map(|stratum| sure_part(point, stratum)).sum::<LogNumber>() + certain_failures).capped();
    let strays = strata.iter().filter(|stratum| matches!(stratum.origin, Origin::Planted(Defect::Stray(_))));
    let heaviest_stray = strays.map(|stratum| stratum.weight.value).fold(LogNumber::ZERO, LogNumber::max).capped();
    let negligible = (sure * LogNumber::new(MINOR_SHARE)).max(heaviest_stray * LogNumber::new(NEGLIGIBLE_SHARE));
    for stratum in strata {
        let room = stratum.proof.room();
        stratum.is_minor = room < LogNumber::new(UNCOUNTABLE_RATE) || stratum.weight.value * room < negligible;
    }
}

/// About what a stratum adds to the failure rate at least, whatever its trials show.
fn sure_part(point: &Point, stratum: &Stratum) -> LogNumber {
    let code = &point.code;
    let fails_on_every_stray = point.settings.decoder.about().returns_whole_colon;
    match stratum.origin {
        Origin::Planted(Defect::Stray(witness)) if fails_on_every_stray => {
            witness.expected_strays(code.q, code.m, code.whole_block())
        }
        Origin::Planted(Defect::BlockStray(_)) if fails_on_every_stray => stratum.weight.value,
        _ => stratum.weight.value * stratum.proof.floor,
    }
}
