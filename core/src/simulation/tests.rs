use std::cell::RefCell;
use std::rc::Rc;

use proptest::prelude::*;

use super::*;
use crate::algebra::{Backend, Draw};
use crate::decoder::{Kind, Processes, Programs};
use crate::stats::{Chance, Estimate, INTERVAL_ALPHA, Proof};
use crate::testing::{point, seeded, try_point};

fn engine(threads: usize) -> Engine {
    Engine::new(threads, Backend::best(), Programs::default()).unwrap()
}

fn trials_of(engine: &Engine, job: &Job) -> Vec<Trial> {
    engine
        .start(vec![Progress::new(job.clone()).remainder(Shard::WHOLE)])
        .flat_map(|batch| batch.unwrap().trials)
        .collect()
}

fn estimate(engine: &Engine, keys: &str, seed: u64, trials: u64) -> Estimate {
    let mut progress = Progress::new(Job::new(point(keys), seed, trials));
    progress.add(&trials_of(engine, &progress.job));
    progress.estimate()
}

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
    #![proptest_config(seeded(4000))]

    #[test]
    fn any_small_point_runs_replays_and_exports(keys in small_points()) {
        let is_quick = |point: &Point| point.trial_cost().is_ok_and(|cost| cost.seconds < 0.005);
        let Some(point) = try_point(&keys).ok().filter(is_quick) else { return Ok(()) };
        let (job, processes) = (Job::new(point, 1, 2), Rc::new(RefCell::new(Processes::new(&Programs::default()))));
        let (mut progress, engine) = (Progress::new(job.clone()), engine(1));
        let batches = engine.start(vec![progress.remainder(Shard::WHOLE)]).map(|batch| batch.map(|batch| batch.trials));
        let Ok(trials) = batches.collect::<Result<Vec<_>, _>>().map(|batches| batches.concat()) else {
            prop_assert!(point.shape.c.is_some() && !point.shape.has_uniform_syndrome());
            return Ok(());
        };
        progress.add(&trials);
        prop_assert!(progress.is_finished(Shard::WHOLE));
        prop_assert!(progress.predicted_failure().is_none_or(|rate| (0.0..=1.0).contains(&rate.value())));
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
            } else if point.recover == Recover::Error && !point.shape.has_blocks() && trial.syndrome_dim > 0 {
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
            let should_succeed = kind != Kind::Basic || job.point.shape.c == Some(0);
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

/// Each comparison is of two intervals at 10⁻⁵, and so has a false-alarm rate of at most 2·10⁻⁵. Both must be
/// narrower than `width`, or their meeting would say little.
fn assert_agrees_with_counting(estimator: &str, cases: &[(&str, u64, u64)], width: f64) {
    let engine = engine(2);
    for &(keys, counted, weighted) in cases {
        let [plain, other] = [("plain", counted), (estimator, weighted)].map(|(estimator, trials)| {
            let keys = format!("{keys} sampler=syndrome estimator={estimator}");
            estimate(&engine, &keys, 0, trials).failure_interval(1e-5).map(Chance::value)
        });
        println!("{keys}: counted {plain:?}, {estimator} {other:?}");
        assert!(plain[0] < other[1] && other[0] < plain[1], "{keys}");
        assert!(other[1] < width * other[0] && plain[1] < width * plain[0], "{keys}");
    }
}

#[test]
fn the_stratified_estimate_agrees_with_counting() {
    let cases = [
        ("m=45 r=5 d=5 n=29 decoder=basic", 100_000, 10_000),
        ("m=40 r=3 d=3 n=11 decoder=expand-prob", 100_000, 10_000),
    ];
    assert_agrees_with_counting("stratified", &cases, 1.5);
}

/// Each of the four intervals misses with a chance of at most 10⁻⁵.
#[test]
fn expand_once_is_stuck_exactly_as_often_as_its_proof_says() {
    for keys in ["r=3 d=4", "r=2 d=5", "r=2 d=3 q=3", "r=1 d=4"] {
        let keys = format!("m=50 c=1 decoder=expand-once sampler=syndrome {keys}");
        let [low, high] = estimate(&engine(2), &keys, 0, 40_000).failure_interval(1e-5);
        let Proof { floor, ceiling } = point(&format!("{keys} estimator=planted")).design().strata[0].proof;
        assert!(low < floor && floor <= ceiling && ceiling < high && high.value() < 1.6 * low.value(), "{keys}");
    }
}

#[test]
fn the_planted_estimate_agrees_with_counting() {
    let cases = [
        ("m=11 r=2 d=3 c=0 decoder=basic", 100_000, 10_000),
        ("m=8 r=1 d=4 c=0 decoder=basic", 200_000, 10_000),
        ("q=3 m=9 r=2 d=3 c=0 decoder=basic", 30_000, 5000),
        ("q=4 m=7 r=2 d=2 c=0 decoder=basic", 20_000, 5000),
        ("m=20 r=3 d=4 c=1 t=3", 30_000, 10_000),
        ("m=10 r=2 d=3 n=12 decoder=basic", 30_000, 10_000),
        ("m=11 r=2 d=3 n=9 decoder=multiset", 30_000, 10_000),
        ("m=16 r=3 d=4 c=1 decoder=completion", 30_000, 10_000),
        ("m=28 r=2 d=4 n=11 decoder=expand-once", 30_000, 3000),
    ];
    assert_agrees_with_counting("planted", &cases, 1.8);
}

#[test]
#[ignore = "takes minutes"]
fn the_planted_estimate_agrees_with_counting_wherever_that_reaches() {
    let table_1 = [
        "m=40 d=5 c=1",
        "m=41 d=5 c=1",
        "m=46 d=6 c=1",
        "m=47 d=6 c=1",
        "m=42 d=5 c=2",
        "m=43 d=5 c=2",
        "m=48 d=6 c=2",
        "m=49 d=6 c=2",
    ];
    let table_1 = table_1.map(|cell| format!("{cell} r=5 t=4"));
    let mut cases: Vec<_> = table_1.iter().map(|cell| (&**cell, 1_000_000, 250_000)).collect();
    cases.extend([
        ("m=63 r=7 d=8 c=0 decoder=basic", 10_000, 20_000),
        ("m=64 r=7 d=8 c=0 decoder=basic", 200_000, 20_000),
        ("m=65 r=7 d=8 c=0 decoder=basic", 2_000_000, 20_000),
        ("m=17 r=2 d=4 c=0 decoder=basic", 100_000_000, 50_000),
        ("m=14 r=2 d=4 c=0 decoder=basic", 10_000_000, 100_000),
        ("q=3 m=12 r=2 d=4 c=0 decoder=basic", 1_000_000, 50_000),
        ("q=3 m=19 r=3 d=4 c=1 t=3", 300_000, 50_000),
        ("q=4 m=9 r=2 d=3 c=0 decoder=basic", 300_000, 50_000),
        ("q=4 m=11 r=2 d=3 c=1 t=2", 300_000, 50_000),
        ("m=9 r=2 d=2 n=10 decoder=completion", 1_000_000, 300_000),
        ("m=33 r=5 d=5 c=1 decoder=multiset", 1_000_000, 400_000),
        ("m=32 r=5 d=5 c=1 decoder=completion", 500_000, 100_000),
    ]);
    assert_agrees_with_counting("planted", &cases, 3.0);
}

/// The truth is known from plain counting to within an interval at 10⁻⁶, and all of that must be covered.
/// With a coverage of 98%, a case would fail with a chance of 0.3%; the intervals' own is higher.
#[test]
fn a_weighted_interval_covers_the_true_rate() {
    let engine = engine(2);
    for (keys, estimator) in
        [("m=40 r=3 d=3 n=11 decoder=expand-prob", "stratified"), ("m=13 r=2 d=4 c=0 decoder=basic", "planted")]
    {
        let truth = estimate(&engine, keys, 0, 400_000).failure_interval(1e-6);
        let covers = |seed: &u64| {
            let [low, high] = estimate(&engine, &format!("{keys} estimator={estimator}"), *seed, 100)
                .failure_interval(INTERVAL_ALPHA);
            low <= truth[0] && truth[1] <= high
        };
        assert!((0..200).filter(covers).count() >= 190, "{estimator}");
    }
}
