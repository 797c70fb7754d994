//! The error rate of a search, and its walks against judging every candidate.

use super::judge::Judge;
use super::*;
use crate::experiment::{KeySet, PointKey};
use crate::program::Programs;
use crate::spec::{Policy, Source};
use crate::stats::{RandomMatrix, Rate};
use crate::system::Backend;

fn engine() -> Engine {
    Engine::new(2, Backend::best(), Programs::default()).unwrap()
}

fn searches(spec: &str, keys: &str, target: &str) -> Searches {
    let sweep = Sweep::read(
        Some(Source::from_bytes("spec", spec.into())),
        &[],
        Policy { is_search: true, ..Policy::default() },
    );
    let goal = Goal { target: Rate::of_failure(target).unwrap(), level: None };
    Searches::new(sweep.unwrap(), Varied::new(Varied::parse_keys(keys).unwrap(), false), &[goal]).unwrap().0
}

/// At m ≥ 40, `basic` fails here just when 8 entries do not span A·E, but for a chance below 10⁻⁹. The target is that very
/// rate, so every decision is an error, and each look at each candidate is a chance to make one. If 5% of the searches
/// erred, more than 35 of 400 would with a chance of 5·10⁻⁴. Without the split over looks or candidates, far more do.
#[test]
fn all_the_decisions_of_a_search_hold_together_at_95_percent() {
    let rate = RandomMatrix { q: 2, rows: 5, columns: 4 }.codimension_at_least(1);
    let spec =
        "m = '40..47'\nr = 2\nd = 2\nn = 6\ndecoder = 'basic'\nsampler = 'syndrome'\ntrials = 256\nseed = '1..400'";
    let mut searches = searches(spec, "m", &rate.to_string());
    searches.run(&engine(), &mut |_, _, _| Ok(())).unwrap();
    let has_erred = |search: &&Search| search.evidence.iter().any(|evidence| evidence.decision != Decision::Undecided);
    let errors = searches.findings.searches.iter().filter(has_erred).count();
    assert!(searches.findings.searches.len() == 400 && (1..=35).contains(&errors), "{errors}");
}

#[test]
fn a_walk_by_size_finds_what_judging_every_candidate_does() {
    let engine = engine();
    for (spec, target) in [
        ("decoder = 'basic'\nestimator = 'planted'\nstructure = 'ideal'\nm = '17..33:2'\nk = '23..41:3'", "2^-20"),
        ("decoder = 'multiset'\nestimator = 'planted'\nstructure = 'ideal'\nm = '19..43:4'\nk = '11..31:4'", "2^-16"),
        ("decoder = 'basic'\nm = '11..21:2'\nn = 24\nk = '4..16:4'", "0.06"),
    ] {
        let mut searches = searches(&format!("{spec}\nr = [3, 4]\nd = [3, 4]\ntrials = 512"), "m,k,r,d", target);
        searches.run(&engine, &mut |_, _, _| Ok(())).unwrap();
        let [search] = &searches.findings.searches[..] else { panic!("{spec}") };
        let judge = Judge { allowed: search.allowed(), candidates: search.candidates };
        let reaches = |job: &Job| {
            judge.decide(job, &engine, &mut Ledger::default(), &mut |_, _| Ok(())).unwrap().decision
                == Decision::Reaches
        };
        let order = |job: &Job| {
            let code = job.point.code;
            (code.key_digits(), code.ciphertext_digits(), code.m, code.k, code.r, code.d)
        };
        let best = searches.candidates(0).filter(reaches).min_by_key(order).unwrap();
        assert_eq!(search.answers()[0].job().point, best.point, "{spec}");
        assert!(search.excluded(|reason| reason < Reason::TooSlow) > 0, "formulas ruled nothing out for {spec}");
    }
}

#[test]
fn candidates_are_grouped_by_what_their_own_case_derives() {
    let sizes =
        |searches: Searches| searches.findings.searches.iter().map(|search| search.candidates).collect::<Vec<_>>();
    let two_cases = "structure = 'ideal'\nm = 31\nr = 3\ncase = [{ d = 3, k = '14..22' }, { d = 2, n = 40 }]";
    assert_eq!(sizes(searches(two_cases, "k", "0.01")), [9, 1]);
    assert_eq!(sizes(searches("m = 31\nr = 3\nd = 3\nk = 4\nc = 0\nsyndromes = '1..4'", "syndromes", "0.1")), [4]);
    let by_rank = searches("m = 31\nr = '2..4'\nd = 3\nc = 1\ndecoder = 'multiset'", "r", "0.1");
    assert_eq!(by_rank.findings.searches[0].moving, KeySet::of(PointKey::R).with(PointKey::N).with(PointKey::MaxSteps));
    assert_eq!(sizes(by_rank), [3]);
}
