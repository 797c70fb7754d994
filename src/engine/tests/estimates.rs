//! The weighted estimators, against plain counting.

use super::{engine, trials_of};
use crate::engine::{Engine, Progress};
use crate::experiment::Job;
use crate::experiment::StreamVersion;
use crate::stats::{Chance, Estimate, INTERVAL_ALPHA, Proof};
use crate::testing::point;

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
        let Proof { floor, ceiling } =
            point(&format!("{keys} estimator=planted")).design(StreamVersion::LATEST).strata[0].proof;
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
