//! Each named term of the upper bound, against figures or counts that it must cover.

use super::planted::StrayBounds;
use super::*;
use crate::algebra::{Subspace, subspace_count};
use crate::code::{CodeParameters, Defect, Instance, SpecialErrors};
use crate::experiment::Job;
use crate::stats::{Count, Estimate, INTERVAL_ALPHA, LogNumber};
use crate::testing::{in_small_field, point, stream};
use crate::version::StreamVersion;

fn design(keys: &str) -> Design {
    Design::of(&Job::new(point(keys), 0, 1))
}

/// The least upper bound that any trials could give.
fn least_bound(design: &Design) -> f64 {
    design.estimate_without_trials().least_upper_bound(1 << 53, INTERVAL_ALPHA).log2()
}

fn term(design: &Design, kind: TermKind) -> Term {
    *design.terms.iter().find(|term| term.kind == kind).unwrap_or_else(|| panic!("there is no {kind:?}"))
}

/// The figures are those of an independent program.
#[test]
fn the_mean_number_of_vanishing_forms_is_as_tabulated() {
    for (keys, expected) in [
        ("n=8 k=4 syndromes=4 r=2 d=2", -11.42),
        ("n=6 k=3 syndromes=3 r=1 d=4", -4.22),
        ("n=10 k=6 syndromes=5 r=2+2 d=4+4", -3.86),
        ("n=34 k=17 syndromes=13 r=9 d=10", -131.0),
        ("n=94 k=47 syndromes=4 r=7 d=8 structure=ideal", -132.0),
    ] {
        for estimator in ["planted", "stratified"] {
            let design = design(&format!("m=127 decoder=basic estimator={estimator} {keys}"));
            let union_bound = term(&design, TermKind::ShortSyndromes);
            assert!((union_bound.weight.log2() - expected).abs() < 0.02, "{keys}: {}", union_bound.weight.log2());
            assert!(union_bound.basis == Basis::Proved && least_bound(&design) >= union_bound.weight.log2());
            assert!(design.caveats.contains(&Caveat::ModelEstimateOnly));
        }
    }
}

#[test]
fn only_two_families_keep_the_models_upper_bound() {
    let has_union_bound = |family: &str| {
        let design = design(&format!("m=61 decoder=basic estimator=planted {family}"));
        design.terms.iter().any(|term| term.kind == TermKind::ShortSyndromes)
    };
    for family in ["r=3 d=4 n=40 k=20", "r=2+2 d=3+3 n=40 k=20", "r=3 d=4 k=20 structure=ideal"] {
        assert!(!has_union_bound(family), "{family}");
    }
    for family in ["r=3 d=4 n=60 k=40", "r=3 d=4 k=20 syndromes=2", "r=2+2 d=3+3 k=20"] {
        assert!(has_union_bound(&format!("{family} structure=ideal")), "{family}");
    }
}

/// The figures are those of an independent program.
#[test]
fn strays_that_need_a_special_error_are_as_tabulated() {
    for (keys, kind, expected) in
        [("m=45 r=2 d=9", TermKind::SubfieldStrays, -123.2), ("m=127 r=4 d=15", TermKind::ProgressionStrays, -673.3)]
    {
        let design = design(&format!("{keys} c=0 decoder=basic estimator=planted"));
        let special = term(&design, kind);
        assert!((special.weight.log2() - expected).abs() < 0.1, "{keys}: {}", special.weight.log2());
        assert!(special.basis == Basis::Assumed && least_bound(&design) >= special.weight.log2());
    }
}

#[test]
fn special_strays_count_wherever_strays_are_bounded() {
    let point = point("m=45 r=2 d=10 n=400 decoder=multiset estimator=planted");
    let special = SpecialErrors::of_order(2, 45, point.code.whole_block(), 9).subfield;
    let planted = StrayBounds::of_planted_families(&point.code);
    let with_one_relation = |strays: &StrayBounds| degenerate::ceiling_by_relations(&point, strays)[0];
    assert!(
        with_one_relation(&planted) < special
            && special <= with_one_relation(&planted.with_special_errors(&point.code))
    );
    let with_blocks = design("m=45 r=2+1 d=9+2 c=0 decoder=basic estimator=planted");
    assert!(term(&with_blocks, TermKind::SubfieldStrays).weight.log2() > -123.3);
}

/// An exhaustive count found that the families have 55% or more of the cores of multiplicity 4.
#[test]
fn the_upper_bound_allows_for_the_cores_that_no_family_has() {
    let design = design("m=113 r=4 d=8 c=0 decoder=basic estimator=planted");
    let every_trial_fails = vec![Tally { trials: 1000, wrong: 1000, ..Tally::default() }; design.strata.len()];
    let bounds = design.estimate(&every_trial_fails).stratum_bounds(INTERVAL_ALPHA);
    for (stratum, [_, high]) in design.strata.iter().zip(bounds).skip(1) {
        let is_incomplete = stratum.name() == "c0-stray8x4";
        assert_eq!((high / stratum.weight.value).value() >= 1.0 / 0.55, is_incomplete);
        assert_eq!(Design::basis(stratum, LogNumber::new(0.5)) == Basis::Assumed, is_incomplete);
    }
}

/// A block fails at least as often as it would alone. An independent simulator gives 2^−97.22 for this one at m = 61, and
/// that rate falls as q^(−2m).
#[test]
fn the_upper_bound_allows_for_the_cores_of_each_block() {
    let design = design("m=127 r=4+4 d=4+4 c=0 decoder=basic estimator=planted");
    let alone = -97.22 - 2.0 * f64::from(127 - 61);
    assert!(design.strata[1..].iter().all(|stratum| stratum.weight.high.log2() < alone - 20.0));
    assert!(term(&design, TermKind::CoresOfBlocks).weight.log2() > alone && least_bound(&design) > alone);
}

#[test]
fn what_is_not_run_is_still_in_the_upper_bound() {
    let point = point("m=61 r=4 d=4 n=30 decoder=multiset estimator=planted");
    let design = Design::of(&Job::new(point, 0, 1));
    let last = design.strata.iter().filter_map(|stratum| stratum.code.c).max().unwrap();
    assert_eq!(term(&design, TermKind::HighCodimensions).weight, point.syndrome_law().codimension_at_least(last + 1));
    // The simple strays of order 4 can mislead the decoder at codimension 1, and have no stratum there.
    assert!(design.strata.iter().all(|stratum| stratum.name() != "c1-stray4"));
    let dropped = design.strata.iter().find(|stratum| stratum.name() == "c0-stray4").unwrap();
    assert!(term(&design, TermKind::LightStrata).weight >= dropped.weight.value * point.syndrome_law().codimension(1));

    let blocks = self::design("m=41 r=2+2 d=3+3 n=40 k=10 decoder=basic recover=error estimator=planted");
    assert!(term(&blocks, TermKind::DegenerateProducts).weight.log2() > 12.0 - 41.0 - 0.01);
}

#[test]
fn an_older_job_has_a_term_for_the_cores_that_it_does_not_plant() {
    let latest = Job::new(point("m=61 r=4 d=6 c=0 decoder=basic estimator=planted"), 0, 1);
    let older = Design::of(&Job { streams: StreamVersion::FIRST, ..latest.clone() });
    let weight_of_strays =
        |design: &Design| design.strata[1..].iter().map(|stratum| stratum.weight.high).sum::<LogNumber>();
    let covered = weight_of_strays(&older) + term(&older, TermKind::UnplantedCores).weight;
    assert!((covered.log2() - weight_of_strays(&Design::of(&latest)).log2()).abs() < 1e-6);
    assert!(older.caveats.contains(&Caveat::OlderFamilies));
}

/// Each of the 15 comparisons raises a false alarm with a chance of at most 10⁻⁶.
#[test]
fn relations_are_at_most_as_frequent_as_their_chances_say() {
    const DRAWS: u64 = 200_000;
    for keys in ["m=14 r=3 d=4", "m=18 r=4 d=4", "q=3 m=10 r=3 d=3"] {
        let code = point(&format!("{keys} n=20")).code;
        in_small_field!(code.q, code.m, |field, code: CodeParameters| {
            let mut instance = Instance::new(field, &code);
            let mut stream = stream(0);
            let mut draws_with = vec![0; code.rd() + 1];
            for _ in 0..DRAWS {
                instance.draw_supports(&mut stream);
                draws_with[code.rd() - instance.product_dim()] += 1;
            }
            assert!(code.q > 2 || draws_with[3] > 0, "{draws_with:?}");
            for relations in degenerate::chances_of_relations(&code) {
                let seen = Count { failures: draws_with[relations.counts].iter().sum(), trials: DRAWS };
                assert!(Estimate::Plain(seen).failure_interval(2e-6)[0] <= relations.chance, "{draws_with:?}");
            }
        });
    }
}

/// A = a·U and E = b·U have many relations. At a prime m, each A has q^m − 1 such E, so they have an exactly known chance.
#[test]
fn multiples_of_one_space_are_within_the_ceiling_for_their_relations() {
    for (dim, group) in [(3, 2), (4, 3), (5, 4)] {
        let point = point(&format!("m=61 r={dim} d={dim} n=200 decoder=multiset estimator=planted"));
        let counts = degenerate::chances_of_relations(&point.code)[group].counts.clone();
        let least = *counts.start();
        let most = if group == 4 { usize::MAX } else { *counts.end() };
        in_small_field!(2, 61, |field, dim: usize, least: usize, most: usize| {
            let mut stream = stream(0);
            let mut a = Subspace::default();
            a.set_random(field, &mut stream, dim);
            let e = a.product(field, &Subspace::span(field, &[field.random_vector(&mut stream, 61)]));
            assert!((least..=most).contains(&(dim * dim - a.product(field, &e).dim())));
        });
        // `multiset` declines them all, since their codimension is above d − 2.
        let chance = LogNumber::new(2f64.powi(61) - 1.0) / LogNumber::new(subspace_count(2, 61, dim));
        let ceilings = degenerate::ceiling_by_relations(&point, &StrayBounds::of_planted_families(&point.code));
        assert!(ceilings[group] >= chance, "{dim}: {} for {}", ceilings[group].log2(), chance.log2());
    }
}

#[test]
fn a_ceiling_from_counted_parameters_is_not_called_proved() {
    let design = design("m=61 r=4 d=4 n=30 decoder=multiset estimator=planted");
    let relation = design.strata.iter().find(|stratum| stratum.origin == Origin::Planted(Defect::Relation)).unwrap();
    assert_eq!(Design::basis(relation, relation.proof.ceiling), Basis::Assumed);
    assert_eq!(Design::basis(&design.strata[0], LogNumber::ZERO), Basis::Proved);
    assert_eq!(Design::basis(&design.strata[1], LogNumber::new(0.5)), Basis::Counted);
}
