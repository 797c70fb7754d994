//! Both weighted upper bounds against plain counting on real codes, at small points of every family.
//!
//! A comparison raises a false alarm if the count's lower bound or the weighted upper bound is wrong, each with a chance of
//! at most 5·10⁻⁸. The longer test makes fewer than 1000, so either test does with a chance below 10⁻⁴.

use std::collections::HashSet;

use super::{engine, trials_of};
use crate::algebra::{Field, FieldTask, with_small_field};
use crate::code::{Structure, Support};
use crate::decoder::Kind;
use crate::engine::{Engine, Progress, Runner};
use crate::estimator::trial_cost;
use crate::experiment::{Estimator, Job, Point, Request};
use crate::program::{Processes, Programs};
use crate::random::Stream;
use crate::stats::{Count, Estimate};
use crate::testing::{request, stream};

const ALPHA: f64 = 1e-7;
/// Points whose trials are estimated to take longer are passed over.
const MOST_SECONDS: f64 = 1e-4;

/// The keys of a small plain point, which may be invalid. The syndromes are so short and the fields so small that
/// failures of every kind can be counted.
fn draw_keys(stream: &mut Stream) -> String {
    let mut pick = |choices: &[usize]| choices[stream.below(choices.len())];
    let q = pick(&[2, 2, 3]);
    let blocks = pick(&[1, 1, 1, 1, 2]);
    let ranks: Vec<_> = (0..blocks).map(|_| [pick(&[1, 1, 2, 2, 3]), pick(&[2, 3, 3, 4, 4, 5]) + 1 - blocks]).collect();
    let sum = |side: usize| ranks.iter().map(|pair| pair[side].to_string()).collect::<Vec<_>>().join("+");
    let rd: usize = ranks.iter().map(|[r, d]| r * d).sum();
    let roomiest = if q == 2 { 61 } else { 31 };
    let m = (rd + ranks[0][0] + pick(&[2, 4, 7, 12, 60, 60, 60])).min(roomiest);
    let syndromes = pick(&[1, 1, 2, 3, 4]);
    let structure = Structure::ALL[pick(&[0, 1])];
    let checks = (rd + pick(&[0, 2, 3, 5, 7, 9])).div_ceil(syndromes);
    let n = match structure {
        Structure::Ideal if blocks == 1 => checks * pick(&[2, 2, 3, 4]),
        Structure::Ideal => checks * blocks,
        Structure::Random => (checks + syndromes + pick(&[0, 0, 1, 4])).next_multiple_of(blocks),
    };
    let decoders: Vec<_> = (0..Kind::BUILT_IN.len()).collect();
    let decoder = if blocks > 1 { Kind::Basic } else { Kind::BUILT_IN[pick(&decoders)] };
    let has_powers = decoder.about().needs_powers || (blocks == 1 && pick(&[0, 0, 0, 0, 0, 1]) == 1);
    let support = if has_powers { Support::Powers } else { Support::Random };
    format!(
        "q={q} m={m} r={} d={} n={n} k={} structure={structure} syndromes={syndromes} support={support} decoder={decoder} t=2 max_steps=300",
        sum(0),
        sum(1),
        n - checks
    )
}

/// The failures of real codes: among all instances, and among those with dim A·E = rd, which `stratified` takes as given.
fn count_on_real_codes(plain: Point, trials: u64) -> [Count; 2] {
    with_small_field(&plain.modulus(), Counter(Job::new(plain, 0, trials)))
}

struct Counter(Job);

impl FieldTask for Counter {
    type Output = [Count; 2];

    fn run<F: Field>(self, field: F) -> Self::Output {
        let mut runner = Runner::new(field, &self.0, &Processes::shared(&Programs::default()));
        let mut all = Count::default();
        let mut full = Count::default();
        for index in 0..self.0.trials {
            let (trial, _) = runner.run_to_result(index).unwrap();
            let has_failed = u64::from(trial.outcome.is_failure());
            let is_full = u64::from(runner.samplers[0].instance.has_full_product());
            all = Count { failures: all.failures + has_failed, trials: all.trials + 1 };
            full = Count { failures: full.failures + has_failed * is_full, trials: full.trials + is_full };
        }
        [all, full]
    }
}

/// Holds the point's weighted bounds to its count. Tells how many were near enough to it for that to mean something.
fn check_point(engine: &Engine, keys: &str, counted: u64, weighted: u64) -> usize {
    let plain = request(keys);
    let [all, full] = count_on_real_codes(Point::try_from(&plain).unwrap(), counted);
    let mut close_bounds = 0;
    for (estimator, count) in [(Estimator::Planted, all), (Estimator::Stratified, full)] {
        let Ok(point) = Point::try_from(&Request { estimator: Some(estimator), ..plain }) else { continue };
        let mut progress = Progress::new(Job::new(point, 0, weighted));
        progress.add(&trials_of(engine, &progress.job));
        let [_, bound] = progress.estimate().failure_interval(ALPHA);
        let [least, _] = Estimate::Plain(count).failure_interval(ALPHA);
        assert!(least <= bound, "{keys}: {estimator} gives at most {bound}, and real codes at least {least}");
        close_bounds += usize::from(bound.value() < 0.5 && bound.value() < 4.0 * least.value());
    }
    close_bounds
}

fn check_random_points(seed: u64, points: usize, counted: u64, weighted: u64) {
    let mut stream = stream(seed);
    let is_quick = |keys: &String| {
        let point = Point::try_from(&request(keys));
        point.is_ok_and(|point| trial_cost(&point).is_ok_and(|cost| cost.seconds < MOST_SECONDS))
    };
    let drawn: Vec<_> = std::iter::repeat_with(|| draw_keys(&mut stream)).filter(is_quick).take(points).collect();
    let decoders: HashSet<_> = drawn.iter().map(|keys| request(keys).decoder).collect();
    assert!(points < 100 || decoders.len() == Kind::BUILT_IN.len());
    let check_half = |half: &[String]| {
        let engine = engine(1);
        half.iter().map(|keys| check_point(&engine, keys, counted, weighted)).sum::<usize>()
    };
    let (first, second) = drawn.split_at(points / 2);
    let (in_first, in_second) = rayon::join(|| check_half(first), || check_half(second));
    assert!(in_first + in_second >= points / 4, "only {} bounds were close", in_first + in_second);
}

#[test]
fn upper_bounds_hold_on_real_codes_at_random_points() {
    check_random_points(0, 30, 30_000, 1500);
}

#[test]
#[ignore = "takes minutes"]
fn upper_bounds_hold_on_real_codes_at_hundreds_of_random_points() {
    check_random_points(1, 400, 200_000, 5000);
}

/// Real codes fail 1.5 to 450 times as often at these points as a uniform syndrome would have them.
#[test]
fn upper_bounds_hold_where_the_syndrome_is_far_from_uniform() {
    for (keys, counted) in [
        ("m=41 r=1 d=4 n=6 k=3 syndromes=3 decoder=multiset", 500_000),
        ("m=61 r=2 d=5 n=6 k=3 syndromes=3 decoder=multiset", 30_000),
        ("m=41 r=2 d=2 n=8 k=4 syndromes=4 decoder=basic", 1_000_000),
    ] {
        check_point(&engine(1), keys, counted, 1000);
    }
}
