use proptest::prelude::*;

use super::*;
use crate::algebra::{Backend, Draw};
use crate::code::Sampler;
use crate::decoder::{Kind, Options};
use crate::stats::INTERVAL_ALPHA;
use crate::testing::seeded;

fn job(request: Request, seed: u64, trials: u64) -> Option<Job> {
    let point = Point::try_from(request).ok()?;
    Some(Job { id: point.id(), point, seed, trials, max_failures: None, record: Record::All, expect: None })
}

fn trials_of(engine: &Engine, task: Task) -> Vec<Trial> {
    engine.start(vec![task]).flat_map(|batch| batch.trials).collect()
}

fn finished(engine: &Engine, job: Job) -> Standing {
    let mut standing = Standing::new(job);
    standing.add(&trials_of(engine, standing.remainder(Shard::WHOLE)));
    standing
}

fn unconditioned(decoder: Kind, [m, r, d, n]: [usize; 4], estimator: Estimator) -> Request {
    let (options, recover, sampler) = (Options::default(), Recover::Support, Sampler::Code);
    Request { q: 2, m, n: Some(n), k: 1, r, d, c: None, decoder, options, recover, sampler, estimator }
}

/// Small requests that crowd the edges: r = 1, d = 1, c = 0, c = rd and m = rd.
fn small_requests() -> impl Strategy<Value = Request> {
    let pick = prop::sample::select;
    let sizes = (
        pick(&[2, 2, 2, 3, 4, 9][..]),
        1..4usize,
        1..5usize,
        -2..9isize,
        prop::option::of(0..4usize),
        prop::option::of(1..16usize),
    );
    let options = (prop::option::of(1..5usize), prop::sample::select(Draw::ALL), any::<bool>(), 1..300u64);
    let words = (prop::sample::select(Kind::ALL), 0..2usize, 0..2usize, 0..2usize);
    (sizes, options, words).prop_map(
        |((q, r, d, spare, c, n), (t, draw, filter, max_steps), (decoder, recover, sampler, estimator))| Request {
            q,
            m: (r * d).saturating_add_signed(spare),
            n,
            k: 1,
            r,
            d,
            c,
            decoder,
            options: Options { t, draw: Some(draw), filter: Some(filter), max_steps: Some(max_steps) },
            recover: Recover::ALL[recover],
            sampler: Sampler::ALL[sampler],
            estimator: Estimator::ALL[if c.is_some() { 0 } else { estimator }],
        },
    )
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_small_point_runs_replays_and_exports(request in small_requests()) {
        let is_quick = |job: &Job| job.point.trial_cost().is_ok_and(|cost| cost.seconds < 0.01);
        let Some(job) = job(request, 1, 3).filter(is_quick) else { return Ok(()) };
        let mut standing = Standing::new(job.clone());
        let trials = trials_of(&Engine::new(1, Backend::best()).unwrap(), standing.remainder(Shard::WHOLE));
        standing.add(&trials);
        prop_assert!(standing.is_finished(Shard::WHOLE));
        prop_assert!(standing.predicted_failure().is_none_or(|rate| (0.0..=1.0).contains(&rate.value())));
        for (trial, backend) in trials.into_iter().zip(Backend::available().collect::<Vec<_>>().into_iter().cycle()) {
            let story = replay(&job, trial.index, backend, true).unwrap();
            prop_assert_eq!(story.trial, trial);
            let answer = story.export.unwrap().decode(backend).unwrap();
            if trial.outcome == Outcome::Success && job.point.recover == Recover::Error {
                let is_success = matches!(answer, Answer::Success { .. });
                prop_assert!(is_success);
            }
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
fn decoders_meet_the_same_instances() {
    let engine = Engine::new(2, Backend::best()).unwrap();
    let [basic, completion] = [Kind::Basic, Kind::Completion].map(|decoder| {
        let standing = Standing::new(job(unconditioned(decoder, [40, 4, 4, 17], Estimator::Plain), 0, 300).unwrap());
        trials_of(&engine, standing.remainder(Shard::WHOLE)).iter().map(|trial| trial.syndrome_dim).collect::<Vec<_>>()
    });
    assert_eq!(basic, completion);
    assert!(basic.contains(&14) && basic.contains(&16));
}

/// Each comparison is of two intervals at 10⁻⁴, so the test has a false-alarm rate of at most 4·10⁻⁴.
#[test]
fn the_stratified_estimate_agrees_with_plain_counting() {
    let engine = Engine::new(2, Backend::best()).unwrap();
    for (decoder, sizes) in [(Kind::Basic, [45, 5, 5, 29]), (Kind::ExpandProb, [40, 3, 3, 11])] {
        let [plain, stratified] =
            [(Estimator::Plain, 100_000), (Estimator::Stratified, 10_000)].map(|(estimator, trials)| {
                let standing = finished(&engine, job(unconditioned(decoder, sizes, estimator), 0, trials).unwrap());
                standing.estimate().failure_interval(1e-4).map(|bound| bound.value())
            });
        assert!(plain[0] < stratified[1] && stratified[0] < plain[1], "{plain:?} {stratified:?}");
        assert!(stratified[1] < 1.5 * stratified[0] && plain[1] < 1.5 * plain[0]);
    }
}

/// The truth is known from plain counting to within an interval at 10⁻⁶, and all of that must be covered.
/// With a coverage of 98%, the test would fail with a chance of 0.3%; the interval's own is higher.
#[test]
fn the_stratified_interval_covers_the_true_rate() {
    let (engine, sizes) = (Engine::new(2, Backend::best()).unwrap(), [40, 3, 3, 11]);
    let estimate = |estimator, seed, trials| {
        finished(&engine, job(unconditioned(Kind::ExpandProb, sizes, estimator), seed, trials).unwrap()).estimate()
    };
    let truth = estimate(Estimator::Plain, 0, 400_000).failure_interval(1e-6);
    let covers = |seed: &u64| {
        let [low, high] = estimate(Estimator::Stratified, *seed, 100).failure_interval(INTERVAL_ALPHA);
        low <= truth[0] && truth[1] <= high
    };
    assert!((0..200).filter(covers).count() >= 190);
}
