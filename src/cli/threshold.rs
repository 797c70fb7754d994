use std::collections::HashMap;

use anyhow::{Result, ensure};

use super::console;
use super::options::{EngineArgs, SpecArgs, StyleArgs};
use super::progress::Meter;
use super::signals::{Interrupted, Signals};
use crate::engine::{Decision, Progress, Search};
use crate::experiment::{Estimator, Job, POINT_KEYS, Point, PointKey, Record};
use crate::report::{Thresholds, both_ways};
use crate::spec::Policy;
use crate::stats::{Chance, Rate};
use crate::value::Value;

/// A success target below this was probably meant as a failure rate.
const TINY_SUCCESS_RATE: f64 = 0.1;

/// Find the smallest m or n of a sweep whose rate reaches a target
///
/// Each value gets only the trials that it takes to decide it, up to `trials`, which here is 1e7 by default, or 1e6
/// a stratum for planted points. All the decisions of one search hold together at 95% confidence.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim threshold --m 30..50 -r 5 -d 5 -c 1 -t 4 --target 0.999
  lrpc-sim threshold --m 90..110 -r 5 -d 5 -c 1 -t 4 --estimator planted --target 'failure <= 2^-128'
  lrpc-sim threshold --vary n -n 100..160 -m 79 -r 5 -d 6 --structure ideal --decoder basic \\
    --estimator planted --target 'failure <= 2^-30'")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// A success rate to reach, such as 0.999, or 'failure <= 2^-128'
    #[arg(long, value_name = "RATE", value_parser = target)]
    target: Rate,
    /// The key whose smallest value is sought. With n, an ideal code keeps its rate
    #[arg(long, value_name = "KEY", default_value = "m", value_parser = ["m", "n", "syndromes"])]
    vary: String,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    engine: EngineArgs,
}

fn target(text: &str) -> Result<Rate, &'static str> {
    match Rate::parse_statement(text) {
        Some((rate, is_bound))
            if (is_bound || !rate.is_of_failure) && rate.failure > Chance::ZERO && rate.success > 0.0 =>
        {
            Ok(rate)
        }
        _ => Err(
            "write a success rate above 0 and below 1, such as 0.999 or 99.9%, or a bound such as 'failure <= 2^-128'",
        ),
    }
}

pub fn execute(args: Args, signals: &Signals) -> Result<()> {
    let default_trials = |point: &Point| if point.estimator == Estimator::Planted { 1_000_000 } else { 10_000_000 };
    let policy =
        Policy { default_trials: Some(default_trials), keep_ideal_rate: args.vary == "n", ..Policy::default() };
    let (plan, key) =
        (args.spec.plan(policy, &args.engine.decoding)?, PointKey::named(&args.vary).expect("these are keys"));
    let mut thresholds = Thresholds { name: plan.name, key, target: args.target, searches: Vec::new() };
    thresholds.searches = searches(&thresholds, plan.jobs);
    mention_doubts(&thresholds);

    let (engine, mut line) = (args.engine.engine()?, Meter::new("trials", 0, args.engine.quiet));
    let mut watch = |progress @ Progress { job: Job { point, .. }, .. }: &Progress| {
        line.show_count(progress.total().trials, || {
            format!("{} at {} = {}", point.settings.decoder, key.name, (key.get)(point))
        });
        ensure!(!signals.is_noted(), Interrupted("the results are partial: they hold what was decided so far".into()));
        Ok(())
    };
    signals.defer(true);
    let ending = thresholds.searches.iter_mut().try_for_each(|search| search.run(&engine, &mut watch));
    drop(line);

    console::present(&thresholds.render(args.style.style()))?;
    if thresholds
        .searches
        .iter()
        .flat_map(|search| &search.evidence)
        .any(|evidence| evidence.decision == Decision::Undecided)
    {
        console::notice(&format!(
            "some {} are undecided, since their bounds still hold the target; raise --trials",
            key.name
        ));
    }
    ending
}

/// Groups the jobs that differ only in the key that varies, and sorts each group by it.
fn searches(thresholds: &Thresholds, jobs: Vec<Job>) -> Vec<Search> {
    let (mut sweeps, mut indices) = (Vec::<Vec<Job>>::new(), HashMap::new());
    for job in jobs {
        let code = job.point.code;
        let fixed = POINT_KEYS.iter().filter(|key| !thresholds.moves(key.name, &job)).map(|key| (key.get)(&job.point));
        let rate = Value::from(thresholds.moves("k", &job).then(|| code.n / code.checks()));
        let index = *indices.entry((fixed.collect::<Vec<_>>(), rate, job.seed)).or_insert(sweeps.len());
        sweeps.resize_with(indices.len(), Vec::new);
        sweeps[index].push(job);
    }
    let search = |mut jobs: Vec<Job>| {
        jobs.sort_by_key(|job| (thresholds.key.get)(&job.point));
        Search { jobs, allowed: thresholds.target.failure, evidence: Vec::new() }
    };
    sweeps.into_iter().map(search).collect()
}

fn mention_doubts(Thresholds { key, target, searches, .. }: &Thresholds) {
    if !target.is_of_failure && target.success < TINY_SUCCESS_RATE {
        console::warn(&format!(
            "--target {target} is a success rate; for a failure rate, write --target 'failure <= {target}'"
        ));
    }
    if let Some((search, least)) =
        searches.iter().map(|search| (search, search.least_target())).find(|(_, least)| *least > target.failure)
    {
        let point = search.jobs[0].point;
        let fix = match point.estimator {
            Estimator::Planted => "a `run` of one of its points says what keeps the bound up",
            _ if point.code.can_be_planted() => "raise --trials, or use --estimator planted",
            _ => "raise --trials",
        };
        console::warn(&format!(
            "these trials can never show the target for {}: even without a failure, its bound would be {}; {fix}",
            point.settings.decoder,
            both_ways(least)
        ));
    }
    if searches.len() > 1 && searches.iter().all(|search| search.jobs.len() == 1) {
        console::notice(&format!(
            "each search has only one {0}; give {0} a range, or pick another key with --vary",
            key.name
        ));
    }
    let jobs = || searches.iter().flat_map(|search| &search.jobs);
    let given = [
        ("max_failures", jobs().any(|job| job.max_failures.is_some())),
        ("expect", jobs().any(|job| job.expect.is_some())),
        ("record", jobs().any(|job| job.record != Record::All)),
    ];
    for (name, _) in given.into_iter().filter(|(_, is_given)| *is_given) {
        console::notice(&format!("`{name}` has no effect on `threshold`"));
    }
}
