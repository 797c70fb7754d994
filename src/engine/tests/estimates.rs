//! The weighted estimators, against plain counting.

use super::{engine, trials_of};
use crate::engine::{Engine, Progress, Runner, Task};
use crate::estimator::{Design, TermKind};
use crate::experiment::{Job, Point, Shard};
use crate::program::{Processes, Programs};
use crate::stats::{Count, Estimate, INTERVAL_ALPHA, LogNumber, Proof};
use crate::testing::{in_small_field, point};

fn design(keys: &str) -> Design {
    Design::of(&Job::new(point(keys), 0, 1))
}

fn estimate(engine: &Engine, keys: &str, seed: u64, trials: u64) -> Estimate {
    let mut progress = Progress::new(Job::new(point(keys), seed, trials));
    progress.add(&trials_of(engine, &progress.job));
    progress.estimate()
}

/// Each comparison is of two intervals at 10⁻⁵, and so has a false-alarm rate of at most 2·10⁻⁵. Both must be
/// narrower than `width`, or their meeting would say little.
fn assert_agrees_with_counting(estimator: &str, cases: &[(&str, u64, u64)], width: f64) {
    let engine = engine(2);
    for &(keys, counted, weighted) in cases {
        let [plain, other] = [("plain", counted), (estimator, weighted)].map(|(estimator, trials)| {
            let keys = format!("{keys} sampler=syndrome estimator={estimator}");
            estimate(&engine, &keys, 0, trials).failure_interval(1e-5).map(LogNumber::value)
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
        let Proof { floor, ceiling } = design(&format!("{keys} estimator=planted")).strata[0].proof;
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
        ("m=21 r=2+2 d=3+3 c=0 decoder=basic", 100_000, 5000),
        ("m=22 r=2+3 d=3+2 c=0 decoder=basic", 10_000, 10_000),
        ("m=27 r=2+2+1 d=3+3+4 c=0 decoder=basic", 100_000, 5000),
        ("q=3 m=16 r=2+1 d=3+2 n=14 decoder=basic", 30_000, 5000),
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

/// The counts are an independent simulator's, of 400,000 trials each. Its error and ours are each within 7% with a chance of
/// 1 − 10⁻⁴, at four standard errors.
#[test]
fn planted_blocks_have_the_rates_that_were_counted_elsewhere() {
    for (keys, counted) in
        [("m=21 r=2+2 d=3+3", 7.69e-3), ("m=22 r=2+3 d=3+2", 0.422), ("m=27 r=2+2+1 d=3+3+4", 7.86e-3)]
    {
        let rate =
            estimate(&engine(2), &format!("{keys} c=0 decoder=basic estimator=planted"), 0, 20_000).failure_rate();
        assert!((rate.unwrap().value() / counted - 1.0).abs() < 0.1, "{keys}: {rate:?}");
    }
}

/// log₂ of the cores that an exhaustive search found, by q and multiplicity, from r = 2 up.
const CORES: [(usize, usize, &[f64]); 4] = [
    (2, 2, &[15.71, 22.69, 28.80, 34.81, 40.81, 46.81]),
    (2, 3, &[30.84, 40.32, 47.48, 53.83, 59.94, 65.98]),
    (3, 2, &[26.29, 36.43, 45.94, 55.44]),
    (3, 3, &[50.11, 63.81, 74.39, 84.01]),
];

/// At d = 2k and a large prime m, they make `basic` fail with a rate of cores · q^(−r − mk) / (q − 1). With 2000
/// failures, 0.15 bits are 4.6 standard errors, for a false-alarm rate below 10⁻⁴ in all.
fn check_cores(is_wanted: fn(usize, usize) -> bool) {
    for (q, k, counts) in CORES {
        for (r, cores) in (2..).zip(counts).filter(|&(r, _)| is_wanted(q, r)) {
            let point = point(&format!("q={q} m=61 r={r} d={} c=0 decoder=basic estimator=planted", 2 * k));
            let engine = engine(2);
            let mut progress = Progress::new(Job::new(point, 0, 1));
            while progress.tallies[k].failures() < 2000 {
                let done = progress.tallies[k].trials;
                let task =
                    Task { positions: done..done + 500, only_stratum: Some(k), ..progress.remainder(Shard::WHOLE) };
                engine.start(vec![task]).for_each(|batch| progress.add(&batch.unwrap().trials));
            }
            let Estimate::Weighted { strata, .. } = progress.estimate() else { unreachable!() };
            let found =
                strata[k].contribution().log2() + (q as f64).log2() * (r + 61 * k) as f64 + (q as f64 - 1.0).log2();
            println!("q = {q}, k = {k}, r = {r}: {found:.2} for {cores}");
            assert!((found - cores).abs() < 0.15);
        }
    }
}

#[test]
fn the_planted_cores_are_as_many_as_were_counted() {
    check_cores(|q, r| q == 2 && r <= 4);
}

#[test]
#[ignore = "takes minutes"]
fn the_planted_cores_are_as_many_as_were_counted_at_every_rank_and_for_q_3() {
    check_cores(|_, _| true);
}

/// Each of the 56 comparisons raises a false alarm with a chance of at most 10⁻⁶.
#[test]
fn failures_on_degenerate_products_stay_below_their_ceiling() {
    let mut counted_failures = 0;
    let mut low_ceilings = 0;
    for code in [
        "m=14 r=2 d=4 n=14",
        "m=18 r=2 d=4 n=12",
        "m=17 r=3 d=3 n=16",
        "m=19 r=3 d=4 n=20",
        "m=20 r=2 d=5 n=15",
        "m=23 r=2 d=4 n=14",
        "q=3 m=12 r=2 d=3 n=10",
    ] {
        for decoder in ["multiset", "completion", "intersection t=3", "expand-once"] {
            let keys = format!("{code} decoder={decoder} sampler=syndrome");
            let plain = point(&keys);
            let planted = *design(&format!("{keys} estimator=planted")).strata.last().unwrap();
            let ceiling = planted.weight.high * planted.proof.ceiling;
            let is_within = |count, ceiling| Estimate::Plain(count).failure_interval(2e-6)[0] <= ceiling;
            in_small_field!(plain.code.q, plain.code.m, |field, plain: Point, ceiling: LogNumber| {
                let mut runner =
                    Runner::new(field.clone(), &Job::new(plain, 0, 1), &Processes::shared(&Programs::default()));
                let fails_degenerate = |index: &u64| {
                    runner.run_to_result(*index).unwrap().0.outcome.is_failure()
                        && !runner.samplers[0].instance.has_full_product()
                };
                let count = Count { failures: (0..20_000).filter(fails_degenerate).count() as u64, trials: 20_000 };
                assert!(Estimate::Plain(count).failure_interval(2e-6)[0] <= ceiling, "{plain:?}");
            });
            let Estimate::Weighted { strata, .. } = estimate(&engine(2), &format!("{keys} estimator=planted"), 0, 1500)
            else {
                unreachable!()
            };
            let relation = strata.last().unwrap();
            assert!(is_within(relation.count, relation.proof.ceiling), "{keys}");
            counted_failures += relation.count.failures;
            low_ceilings += u32::from(relation.proof.ceiling.value() < 0.3);
        }
    }
    assert!(counted_failures > 1000 && low_ceilings >= 4, "{counted_failures}, {low_ceilings}");
}

/// Real ideal codes have a zero syndrome far more often than uniform entries do. The false-alarm rate is 10⁻⁶.
#[test]
fn the_bound_of_an_ideal_code_allows_for_its_vanishing_corners() {
    let keys = "m=31 r=2 d=2 n=10 structure=ideal decoder=completion";
    let trials = trials_of(&engine(2), &Job::new(point(&format!("{keys} max_steps=1")), 0, 1_500_000));
    let count =
        Count { failures: trials.iter().filter(|trial| trial.syndrome_dim == 0).count() as u64, trials: 1_500_000 };
    let [least, _] = Estimate::Plain(count).failure_interval(2e-6);
    assert!(point(keys).syndrome_law().codimension(4) < least);
    for estimator in ["planted", "stratified"] {
        let terms = design(&format!("{keys} estimator={estimator}")).terms;
        assert!(terms.iter().any(|term| term.kind == TermKind::VanishingCorners && least < term.weight));
    }
}
