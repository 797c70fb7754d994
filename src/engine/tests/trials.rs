//! Every valid point runs, and its trials depend on their index alone.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{engine, trials_of};
use crate::algebra::Draw;
use crate::code::{CodeFamily, Structure, Support};
use crate::decoder::Kind;
use crate::engine::*;
use crate::estimator::{Design, predicted_failure, trial_cost};
use crate::experiment::*;
use crate::instance::*;
use crate::program::{Processes, Programs};
use crate::spec::{InstanceFile, Source};
use crate::stats::LogNumber;
use crate::system::Backend;
use crate::testing::point;

/// The choices behind a small point. Any of them give a valid one, since `keys` settles what they leave at odds.
#[derive(Debug)]
struct Choices {
    q: usize,
    r: usize,
    d: usize,
    /// m − rd
    room: isize,
    c: Option<usize>,
    /// Entries of the syndrome beyond those that S needs.
    spare_checks: isize,
    decoder: Kind,
    options: (Option<usize>, Draw, bool, u64),
    estimator: Estimator,
    family: CodeFamily,
    has_blocks: bool,
    draws_syndrome: bool,
    recovers_error: bool,
}

/// They crowd the edges: r = 1, d = 1, c = 0, c = rd and m = rd.
fn choices() -> impl Strategy<Value = Choices> {
    use prop::sample::select;
    let sizes =
        (select(&[2, 2, 2, 3, 4, 9][..]), 1..4usize, 1..5usize, -2..9isize, prop::option::of(0..4usize), -3..4isize);
    let options = (prop::option::of(1..5usize), select(Draw::ALL), any::<bool>(), 1..300u64);
    let family = (
        select(Structure::ALL),
        select(&[1, 1, 1, 2, 3][..]),
        select(&[Support::Random, Support::Random, Support::Powers][..]),
    );
    let ways = (
        select(Kind::BUILT_IN),
        select(Estimator::ALL),
        prop::bool::weighted(0.15),
        any::<bool>(),
        prop::bool::weighted(0.3),
    );
    (sizes, options, family, ways).prop_map(|(sizes, options, (structure, syndromes, support), ways)| {
        let (q, r, d, room, c, spare_checks) = sizes;
        let (decoder, estimator, has_blocks, draws_syndrome, recovers_error) = ways;
        let family = CodeFamily { structure, syndromes, support };
        Choices {
            q,
            r,
            d,
            room,
            c,
            spare_checks,
            decoder,
            options,
            estimator,
            family,
            has_blocks,
            draws_syndrome,
            recovers_error,
        }
    })
}

impl Choices {
    fn keys(&self) -> String {
        let Self { q, r, d, has_blocks, options: (t, draw, filter, max_steps), .. } = *self;
        let CodeFamily { structure, syndromes, .. } = self.family;
        let (rd, ranks) =
            if has_blocks { (r * d + 2, format!("r={r}+1 d={d}+2")) } else { (r * d, format!("r={r} d={d}")) };
        let is_large = (q as f64).powi((rd + d) as i32) > 1e4;
        let decoder = match self.decoder {
            _ if has_blocks => Kind::Basic,
            Kind::MultisetLiteral if is_large => Kind::Multiset,
            decoder => decoder,
        };
        let support = match self.family.support {
            _ if decoder.about().needs_powers => Support::Powers,
            _ if has_blocks => Support::Random,
            support => support,
        };
        let estimator = match self.estimator {
            Estimator::Planted if support == Support::Powers => Estimator::Plain,
            estimator => estimator,
        };
        let c = self.c.filter(|_| estimator != Estimator::Stratified).map(|c| c.min(rd));
        let may_lack_room = estimator == Estimator::Plain && c.is_none() && !has_blocks;
        let m = rd.saturating_add_signed(if may_lack_room { self.room } else { self.room.abs() }).max(r).max(d + 1);
        let needed = (rd - c.unwrap_or(0)).div_ceil(syndromes);
        let spare = if c.is_some() { self.spare_checks.max(0) } else { self.spare_checks };
        let checks = needed.saturating_add_signed(spare).max(r).max(d).max(syndromes).max(2);
        // The `code` sampler seldom meets a short syndrome in a long code, and never in some families.
        let is_exact = structure == Structure::Random && syndromes == 1;
        let draws_syndrome = self.draws_syndrome || (c > Some(0) && (checks > needed || !is_exact));
        let is_real = is_exact || (estimator == Estimator::Plain && !draws_syndrome);
        let t = t.map(|t| t.min(draw.most(q, d)).min(m - d + 1));
        let optional = |key, value: Option<usize>| value.map_or_else(String::new, |value| format!("{key}={value}"));
        format!(
            "q={q} m={m} {ranks} n={} k={checks} {} {} draw={draw} filter={filter} max_steps={max_steps} decoder={decoder} \
             estimator={estimator} structure={structure} syndromes={syndromes} support={support} sampler={} recover={}",
            2 * checks,
            optional("c", c),
            optional("t", t),
            if draws_syndrome { "syndrome" } else { "code" },
            if self.recovers_error && is_real { "error" } else { "support" },
        )
    }
}

proptest! {
    // It fails if more than one case in twenty is too slow to use.
    #![proptest_config(Config { cases: 2000, max_global_rejects: 100, rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_small_point_runs_replays_and_exports(choices in choices()) {
        let point = point(&choices.keys());
        prop_assume!(trial_cost(&point).is_ok_and(|cost| cost.seconds < 0.02));
        let job = Job::new(point, 1, 2);
        let mut progress = Progress::new(job.clone());
        let trials = trials_of(&engine(1), &job);
        progress.add(&trials);
        check_counts(&progress)?;
        let processes = Processes::shared(&Programs::default());
        let mut replayers: Vec<_> = Backend::available().map(|backend| replayer(&job, backend, &processes)).collect();
        for (turn, trial) in trials.into_iter().enumerate().take(6) {
            check_replay(&point, replayers[turn % Backend::available().count()].as_mut(), trial)?;
        }
    }
}

fn check_counts(progress: &Progress) -> Result<(), TestCaseError> {
    prop_assert!(progress.is_finished(Shard::WHOLE));
    let predicted = predicted_failure(&progress.job.point, &progress.total());
    prop_assert!(predicted.is_none_or(|rate| (0.0..=1.0).contains(&rate.value())));
    let [low, high] = progress.estimate().failure_interval(0.05);
    let rate = progress.estimate().failure_rate().unwrap();
    prop_assert!(low.value() <= rate.value() + 1e-12 && rate.value() <= high.value() + 1e-12 && high <= LogNumber::ONE);
    for (stratum, tally) in Design::of(&progress.job).strata.iter().zip(&progress.tallies) {
        prop_assert!(stratum.proof.ceiling > LogNumber::ZERO || tally.failures() == 0, "a failure contradicts a proof");
        prop_assert!(
            stratum.proof.floor < LogNumber::ONE || tally.failures() == tally.trials,
            "a success contradicts a proof"
        );
    }
    Ok(())
}

fn check_replay(point: &Point, replayer: &mut dyn Replayer, trial: Trial) -> Result<(), TestCaseError> {
    prop_assert_eq!(replayer.tell(trial.index).unwrap().trial, trial);
    let form = ExportForm { is_test_vector: true, has_answer: true, is_compact: trial.index.is_multiple_of(2) };
    let Some(export) = replayer.export(trial.index, form).unwrap() else {
        prop_assert_eq!(trial.outcome, Outcome::Void);
        return Ok(());
    };
    let source = Source::from_bytes("vector", export.json.into());
    let root = InstanceFile::parse(&source).unwrap();
    let decoded =
        InstanceFile::read(&root, &[], &[]).unwrap().decode(Backend::best(), &Processes::shared(&Programs::default()));
    let is_decoded = matches!(decoded.unwrap().answer, Answer::Success { .. });
    if trial.outcome != Outcome::Success {
        prop_assert!(!is_decoded);
    } else if point.recover == Recover::Error && !point.code.has_blocks() && trial.syndrome_dim > 0 {
        prop_assert!(is_decoded);
    }
    Ok(())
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
