//! Every valid point runs, and its trials depend on their index alone.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{engine, trials_of};
use crate::algebra::Draw;
use crate::decoder::{Kind, Processes, Programs};
use crate::engine::*;
use crate::experiment::*;
use crate::instance::*;
use crate::stats::Chance;
use crate::system::Backend;
use crate::testing::{point, try_point};

/// Small points that crowd the edges: r = 1, d = 1, c = 0, c = rd and m = rd.
fn small_points() -> impl Strategy<Value = String> {
    let pick = prop::sample::select;
    let sizes = (
        pick(&[2, 2, 2, 3, 4, 9][..]),
        1..4usize,
        1..5usize,
        -2..9isize,
        prop::option::of(0..4),
        prop::option::of(1..16),
    );
    let options = (prop::option::of(1..5), prop::sample::select(Draw::ALL), any::<bool>(), 1..300);
    let words = |words: &'static [&'static str]| prop::sample::select(words);
    let ways = (
        prop::sample::select(Kind::BUILT_IN),
        words(&["support", "support", "error"]),
        words(&["code", "syndrome"]),
        words(&["plain", "plain", "stratified", "planted"]),
        words(&["", "", "structure=ideal", "syndromes=2 k=2", "syndromes=3 structure=ideal", "support=powers"]),
        words(&["", "", "", "", "r=1+2 d=2+2 decoder=basic"]),
    );
    (sizes, options, ways).prop_map(|((q, r, d, spare, c, n), (t, draw, filter, steps), (decoder, recover, sampler, estimator, family, blocks))| {
        let optional = |key, value: Option<i32>| value.map_or_else(String::new, |value| format!("{key}={value}"));
        let (m, c, n, t) = ((r * d).saturating_add_signed(spare), optional("c", c), optional("n", n), optional("t", t));
        format!(
            "q={q} m={m} r={r} d={d} {c} {n} {t} draw={draw} filter={filter} max_steps={steps} decoder={decoder} recover={recover} \
             sampler={sampler} estimator={estimator} {family} {blocks}"
        )
    })
}

proptest! {
    #![proptest_config(Config { cases: 4000, rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_small_point_runs_replays_and_exports(keys in small_points()) {
        let is_quick = |point: &Point| point.trial_cost().is_ok_and(|cost| cost.seconds < 0.005);
        let Some(point) = try_point(&keys).ok().filter(is_quick) else { return Ok(()) };
        let (job, processes) = (Job::new(point, 1, 2), Processes::shared(&Programs::default()));
        let (mut progress, engine) = (Progress::new(job.clone()), engine(1));
        let batches = engine.start(vec![progress.remainder(Shard::WHOLE)]).map(|batch| batch.map(|batch| batch.trials));
        let Ok(trials) = batches.collect::<Result<Vec<_>, _>>().map(|batches| batches.concat()) else {
            prop_assert!(point.code.c.is_some() && !point.code.has_uniform_syndrome());
            return Ok(());
        };
        progress.add(&trials);
        prop_assert!(progress.is_finished(Shard::WHOLE));
        prop_assert!(point.predicted_failure(&progress.total()).is_none_or(|rate| (0.0..=1.0).contains(&rate.value())));
        let ([low, high], rate) = (progress.estimate().failure_interval(0.05), progress.estimate().failure_rate().unwrap());
        prop_assert!(low.value() <= rate.value() + 1e-12 && rate.value() <= high.value() + 1e-12 && high <= Chance::ONE);
        for (stratum, tally) in point.design().strata.iter().zip(&progress.tallies) {
            prop_assert!(stratum.proof.ceiling > Chance::ZERO || tally.failures() == 0, "a failure contradicts a proof");
        }
        let mut replayers: Vec<_> = Backend::available().map(|backend| replayer(&job, backend, &processes, true).unwrap()).collect();
        for (turn, trial) in trials.into_iter().enumerate().take(6) {
            let replayer = &mut replayers[turn % Backend::available().count()];
            prop_assert_eq!(replayer.tell(trial.index).unwrap().trial, trial);
            let Some(instance) = replayer.export(trial.index).unwrap() else {
                prop_assert_eq!(trial.outcome, Outcome::Void);
                continue;
            };
            let is_decoded = matches!(instance.decode(Backend::best(), &processes), Ok(Answer::Success { .. }));
            if trial.outcome != Outcome::Success {
                prop_assert!(!is_decoded);
            } else if point.recover == Recover::Error && !point.code.has_blocks() && trial.syndrome_dim > 0 {
                prop_assert!(is_decoded);
            }
        }
    }
}

#[test]
fn every_decoder_works_over_every_kind_of_field() {
    let engine = engine(2);
    for keys in [
        "m=100 r=3 d=4 c=1",
        "m=130 r=3 d=4 c=1",
        "m=300 r=3 d=4 c=1",
        "q=3 m=40 r=3 d=4 c=1",
        "q=27 m=26 r=2 d=4 c=0",
        "q=16 m=70 r=3 d=3 c=1",
        "q=251 m=18 r=2 d=3 c=0",
    ] {
        for &kind in Kind::BUILT_IN.iter().filter(|&&kind| kind != Kind::MultisetLiteral) {
            let support = if kind.about().needs_powers { "powers" } else { "random" };
            let job = Job::new(
                point(&format!("{keys} t=3 decoder={kind} support={support}").replace("d=3 c=1 t=3", "d=3 c=1 t=2")),
                0,
                4,
            );
            let successes = trials_of(&engine, &job).iter().filter(|trial| trial.outcome == Outcome::Success).count();
            let should_succeed = kind != Kind::Basic || job.point.code.c == Some(0);
            assert!(if should_succeed { successes >= 3 } else { successes == 0 }, "{kind} at {keys}");
        }
    }
}

#[test]
fn shards_share_out_the_trials_of_every_stratum() {
    for (count, strata, trials) in [(1, 1, 5), (7, 1, 100), (7, 3, 100), (9, 4, 5)] {
        let mut seen = Vec::new();
        for shard in (1..=count).map(|number| format!("{number}/{count}").parse::<Shard>().unwrap()) {
            for position in 0..shard.share(trials) * strata {
                seen.push(shard.trial_at(position, strata));
                assert_eq!(shard.position_of(shard.trial_at(position, strata), strata), Some(position));
            }
        }
        seen.sort_unstable();
        assert!(seen.into_iter().eq(0..trials * strata));
    }
}

#[test]
fn decoders_meet_the_same_instances_and_families_do_not() {
    let engine = engine(2);
    let [basic, completion, powers] =
        ["decoder=basic", "decoder=completion", "decoder=basic support=powers"].map(|keys| {
            let job = Job::new(point(&format!("m=40 r=4 d=4 n=17 {keys}")), 0, 300);
            trials_of(&engine, &job).iter().map(|trial| trial.syndrome_dim).collect::<Vec<_>>()
        });
    assert!(basic == completion && basic != powers);
    assert!(basic.contains(&14) && basic.contains(&16));
}
