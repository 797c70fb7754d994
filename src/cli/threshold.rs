use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};

use super::console;
use super::options::{EngineArgs, SpecArgs, StyleArgs};
use super::progress::Meter;
use super::question::with_saved_question;
use super::signals::{Interrupted, Signals};
use super::simulate::how_to_continue;
use crate::engine::{Inquiry, Search, SearchWatcher, TrialError};
use crate::experiment::{Estimator, Job, Point, PointKey, Record};
use crate::keyword::normalize;
use crate::report::advice::{short_syndrome, why_hopeless};
use crate::report::{Thresholds, Varied, both_ways, power_of_two};
use crate::spec::Policy;
use crate::stats::{LogNumber, Rate};
use crate::store::{Destination, SearchFolder, TAKEN_BACK};
use crate::value::Value;

/// Find the smallest field, code or key of a sweep whose rate reaches a target
///
/// Each value gets only the trials that it takes to decide it, up to `trials`, which here is 1e7 by default, or 1e6
/// for each kind of instance of a planted point. All the decisions of one search hold together at 95% confidence.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim threshold --m 30..50 -r 5 -d 5 -c 1 -t 4 --target 0.999
  lrpc-sim threshold --m 90..110 -r 5 -d 5 -c 1 -t 4 --estimator planted --target 'failure <= 2^-128'
  lrpc-sim threshold --vary m,k -m 50..130:prime -k 100..260:prime -r 7 -d 8 --structure ideal \\
    --decoder basic --estimator planted --target 'failure <= 2^-128'")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// A success rate to reach, such as 0.999, or 'failure <= 2^-128'
    #[arg(long, value_name = "RATE", value_parser = target)]
    target: Rate,
    /// The key whose smallest value is sought: m, n, k or syndromes, or the pair m,n or m,k. An ideal code keeps its rate
    #[arg(long, value_name = "KEYS", default_value = "m", value_parser = varied_keys)]
    vary: VariedKeys,
    /// Also save the search, and write thresholds.csv
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Keep what that folder holds, and run only what is missing
    #[arg(long, requires = "out")]
    resume: bool,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    engine: EngineArgs,
}

#[derive(Clone)]
struct VariedKeys(&'static [&'static str]);

fn varied_keys(text: &str) -> Result<VariedKeys, &'static str> {
    const CHOICES: [&[&str]; 6] = [&["m"], &["n"], &["k"], &["syndromes"], &["m", "n"], &["m", "k"]];
    let names: Vec<_> = text.split(',').map(normalize).collect();
    let is_meant =
        |keys: &&[&str]| keys.len() == names.len() && keys.iter().all(|key| names.iter().any(|name| name == key));
    CHOICES.into_iter().find(is_meant).map(VariedKeys).ok_or("write m, n, k or syndromes, or the pair m,n or m,k")
}

fn target(text: &str) -> Result<Rate, String> {
    let is_between = |rate: &Rate| rate.failure > LogNumber::ZERO && rate.success > 0.0;
    let unbounded = match Rate::parse_statement(text) {
        Some((rate, is_bound)) if (is_bound || !rate.is_of_failure) && is_between(&rate) => return Ok(rate),
        Some((rate, _)) => Some(rate),
        None => Rate::of_unnamed_failure(text),
    };
    Err(match unbounded.filter(is_between) {
        Some(rate) => format!("a failure rate is written as a bound: --target 'failure <= {rate}'"),
        None => {
            "write a success rate above 0 and below 1, such as 0.999 or 99.9%, or a bound such as 'failure <= 2^-128'"
                .into()
        }
    })
}

pub fn execute(args: Args, signals: &Signals) -> Result<()> {
    let default_trials = |point: &Point| if point.estimator == Estimator::Planted { 1_000_000 } else { 10_000_000 };
    let policy = Policy {
        default_trials: Some(default_trials),
        keep_ideal_rate: args.vary.0.contains(&"n"),
        ..Policy::default()
    };
    let plan = args.spec.plan(policy, &args.engine.decoding)?;
    let varied =
        Varied { keys: args.vary.0.iter().copied().filter_map(PointKey::named).collect(), is_n_given: plan.is_n_given };
    let searches = searches(&varied, args.target.failure, plan.jobs);
    let mut thresholds = Thresholds { name: plan.name, varied, target: args.target, searches };
    mention_doubts(&thresholds);

    let (engine, destination) = (args.engine.engine()?, Destination::new(args.out.as_deref(), args.resume));
    signals.defer(true);
    let jobs: Vec<_> = thresholds.searches.iter().map(|search| &search.jobs[0]).collect();
    let folder =
        destination.folder().map(|path| SearchFolder::open(path, args.resume, &jobs, &console::notice)).transpose()?;
    let mut user =
        User { varied: &thresholds.varied, signals, meter: Meter::new("trials", 0, args.engine.quiet), folder };
    let ending = thresholds.searches.iter_mut().try_for_each(|search| search.run(&engine, &mut user));
    let User { mut folder, meter, .. } = user;
    drop(meter);

    let (trial_error, other_error) = match ending.map_err(anyhow::Error::downcast::<TrialError>) {
        Ok(()) => (None, None),
        Err(Ok(error)) => (Some(error), None),
        Err(Err(error)) => (None, Some(error)),
    };
    let (trial_error, doubted) = engine.dismiss_programs(trial_error);
    if !doubted.is_empty() {
        console::warn(TAKEN_BACK);
        folder.iter_mut().for_each(|folder| folder.roll_back(&doubted));
        for search in
            thresholds.searches.iter_mut().filter(|search| doubted.contains(&search.jobs[0].point.settings.decoder))
        {
            search.evidence.clear();
            search.is_over = false;
        }
    }
    let saved = folder.map_or(Ok(()), |folder| folder.close(&thresholds.csv(), &console::notice));
    console::present(&thresholds.render(args.style.style()))?;
    if thresholds.searches.iter().flat_map(|search| &search.evidence).any(|evidence| evidence.lacks_trials) {
        console::notice(&format!(
            "some {} are undecided, since their bounds still hold the target; raise --trials",
            thresholds.varied.names()
        ));
    }
    let error = trial_error.map(|error| with_saved_question(error.into(), destination.folder()));
    match error.or(other_error).or(saved.err()) {
        None => Ok(()),
        Some(error) if error.is::<Interrupted>() => Err(Interrupted(how_to_continue(destination)).into()),
        Some(error) => Err(anyhow!("{error:#}\n{}", how_to_continue(destination))),
    }
}

struct User<'a> {
    varied: &'a Varied,
    signals: &'a Signals,
    meter: Meter,
    folder: Option<SearchFolder>,
}

impl SearchWatcher for User<'_> {
    fn recall(&mut self, job: &Job) -> Option<Inquiry> {
        self.folder.as_ref()?.recall(job)
    }

    fn advance(&mut self, inquiry: &Inquiry) -> Result<()> {
        let job = &inquiry.progress.job;
        self.meter.show_count(inquiry.progress.total().trials, || {
            format!("{} at {}", job.point.settings.decoder, self.varied.describe(job))
        });
        self.folder.iter_mut().try_for_each(|folder| folder.update(inquiry))?;
        ensure!(!self.signals.is_noted(), Interrupted(String::new()));
        Ok(())
    }
}

/// Groups the jobs that differ only in what varies, and sorts each group by that.
fn searches(varied: &Varied, allowed: LogNumber, jobs: Vec<Job>) -> Vec<Search> {
    let (mut sweeps, mut indices) = (Vec::<Vec<Job>>::new(), HashMap::new());
    for job in jobs {
        let code = job.point.code;
        let fixed = PointKey::ALL.iter().filter(|key| !varied.moves(key.name(), &job)).map(|key| key.value(&job.point));
        let rate = Value::from((varied.has("n") && varied.moves("k", &job)).then(|| code.n / code.checks()));
        let index = *indices.entry((fixed.collect::<Vec<_>>(), rate, job.seed)).or_insert(sweeps.len());
        sweeps.resize_with(indices.len(), Vec::new);
        sweeps[index].push(job);
    }
    let search = |mut jobs: Vec<Job>| {
        jobs.sort_by_cached_key(|job| varied.values(job));
        let is_grid = varied.keys.len() > 1;
        // At one n, the least k has the longest syndrome.
        jobs.dedup_by_key(|job| (job.point.code.m, job.point.code.n, Some(job.point).filter(|_| !is_grid)));
        Search { jobs, is_grid, allowed, evidence: Vec::new(), is_over: false }
    };
    sweeps.into_iter().map(search).collect()
}

/// Says why no candidate of the search can reach the target, if that is known before any trial.
fn out_of_reach(search: &Search) -> Option<String> {
    let is_lost =
        |job: &Job| short_syndrome(&job.point, search.allowed).is_some() || why_hopeless(&job.point).is_some();
    if !search.jobs.iter().rev().all(is_lost) {
        return None;
    }
    let best = search.jobs.last()?.point;
    Some(match short_syndrome(&best, search.allowed).map(|short| (short.chance, short.long_enough)) {
        Some((chance, Some(code))) => format!(
            "{} fails whenever the syndrome is too short, which at n = {} has a chance of {} whatever m is; that needs n = {} (k = {}) or more",
            best.settings.decoder,
            best.code.n,
            power_of_two(chance),
            code.n,
            code.k
        ),
        Some((chance, None)) if why_hopeless(&best).is_none() => {
            format!("a short syndrome has a chance of {}, and no n is long enough; add syndromes", power_of_two(chance))
        }
        _ => why_hopeless(&best)?,
    })
}

fn mention_doubts(Thresholds { varied, target, searches, .. }: &Thresholds) {
    target.doubt("--target", "<=").inspect(|doubt| console::warn(doubt));
    let (mut causes, mut within_reach) = (Vec::new(), Vec::new());
    for search in searches {
        match out_of_reach(search) {
            Some(cause) if causes.contains(&cause) => {}
            Some(cause) => causes.push(cause),
            None => within_reach.push(search),
        }
    }
    causes.iter().for_each(|cause| console::warn(&format!("the target is out of reach: {cause}")));
    if let Some((search, least)) =
        within_reach.iter().map(|search| (search, search.least_target())).find(|(_, least)| *least > target.failure)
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
            varied.names()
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
