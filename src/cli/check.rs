//! The command `check`.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::console;
use super::options::{EngineArgs, SpecArgs, StyleArgs};
use super::signals::Signals;
use super::simulate::Simulation;
use crate::engine::Run;
use crate::error::Failed;
use crate::error::refuse;
use crate::experiment::{FEASIBLE_TRIALS, Job, Shard};
use crate::number::counted;
use crate::report::advice::weighted_estimator_for;
use crate::report::{Parameters, Report, Summary, percent, power_range};
use crate::spec::Policy;
use crate::stats::{Expectation, LogNumber, Rate, VERDICT_ALPHA, Verdict};
use crate::store::{Baseline, Destination};

/// Simulate, and exit with 1 if a rate contradicts its expectation
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim check configs/table1.toml --strict
  lrpc-sim check configs/table1.toml --seed 1 --against results/table1
  lrpc-sim check -m 41 -r 5 -d 5 -c 1 -t 4 --trials 1e5 --expect '>= 0.999' --strict")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// Compare with this summary.csv, or with that of this results folder, in place of each point's `expect`
    #[arg(long, value_name = "DIR")]
    against: Option<PathBuf>,
    /// The chance that the whole check fails although every expectation is true
    #[arg(long, value_name = "P", default_value_t = VERDICT_ALPHA, value_parser = open_rate)]
    alpha: f64,
    /// Also exit with 1 if there are too few trials to tell, as CI should
    #[arg(long)]
    strict: bool,
    /// Also write a results folder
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

fn open_rate(text: &str) -> Result<f64, &'static str> {
    let rate = Rate::of_success(text).map(|rate| rate.success).filter(|rate| (1e-100..1.0).contains(rate));
    rate.ok_or("write a number above 0 and below 1, such as 0.001 or 0.1%")
}

pub fn execute(args: Args, signals: &Signals) -> Result<()> {
    let mut plan = args.spec.plan(Policy { keep_expect: true, ..Policy::default() }, &args.engine.decoding)?;
    if let Some(stored) = &args.against {
        expect_stored_counts(&mut plan.jobs, stored)?;
    }
    match plan.jobs.iter().filter(|job| job.expect.is_none()).count() {
        0 => {}
        all if all == plan.jobs.len() => {
            refuse!("nothing to compare with; give the points an `expect`, or give --against DIR")
        }
        some => console::notice(&format!("there is nothing to compare with for {}", counted(some as u64, "point"))),
    }
    let engine = args.engine.engine()?;
    let quiet = args.engine.quiet;
    let destination = Destination::new(args.out.as_deref(), args.resume);
    let simulation = Simulation { engine: &engine, signals, destination, style: &args.style.style(), quiet };
    let report = simulation.complete_run(Run::new(plan.name, plan.jobs, Shard::WHOLE, args.alpha, &engine))?;
    conclude(&report, args.strict, quiet)
}

fn expect_stored_counts(jobs: &mut [Job], path: &Path) -> Result<()> {
    let stored = Baseline::read(path)?;
    if stored.is_partial {
        console::notice(&format!("{} holds partial results", path.display()));
    }
    if let Some(job) = jobs.iter().find(|job| stored.has(&job.point, job.seed)) {
        console::notice(&format!(
            "{} was run at this same seed, {}, so the check repeats its trials and is no independent test; give another --seed",
            path.display(),
            job.seed
        ));
    }
    jobs.iter_mut().for_each(|job| stored.set_expectation(job));
    if jobs.iter().all(|job| job.expect.is_none()) {
        let cause = stored
            .nearest_difference(&jobs[0].point)
            .map_or_else(String::new, |keys| format!(" (the nearest has {keys})"));
        refuse!(
            "nothing to compare with: {} has trials of none of these points{cause}; give results of the same spec",
            path.display()
        );
    }
    Ok(())
}

fn conclude(report: &Report, is_strict: bool, quiet: bool) -> Result<()> {
    let with = |verdict| report.summaries.iter().filter(move |summary| summary.verdict == Some(verdict));
    let points = |verdict| counted(with(verdict).count() as u64, "point");
    let lines = |verdict| with(verdict).map(describe).collect::<String>();
    let doubt = with(Verdict::Inconclusive)
        .next()
        .map(|first| format!("too few trials to tell at {}; {}", points(Verdict::Inconclusive), remedy(first)));
    match doubt {
        _ if with(Verdict::Differs).next().is_some() => {
            if let Some(doubt) = doubt {
                console::notice(&doubt);
            }
            Err(Failed(format!(
                "the rate differs from what was expected at {}:{}",
                points(Verdict::Differs),
                lines(Verdict::Differs)
            ))
            .into())
        }
        Some(doubt) if is_strict => {
            Err(Failed(format!("inconclusive: {doubt}:{}", lines(Verdict::Inconclusive))).into())
        }
        Some(doubt) => {
            console::tell(&format!(
                "inconclusive: no point differs, but there are {doubt}. With --strict, this exits with 1"
            ));
            Ok(())
        }
        None if quiet => Ok(()),
        None => {
            console::tell(&format!("passed: no point differs, and the counts agree at {}", points(Verdict::Agrees)));
            Ok(())
        }
    }
}

/// Advice on what would decide an inconclusive point.
fn remedy(summary: &Summary) -> String {
    // Without a failure, the upper end of a 95% interval is about this over the trials.
    const CLEAN_BOUND: f64 = 3.7;
    match &summary.job().expect {
        Some(Expectation::Floor(rate)) if summary.is_weighted() => summary.remedy_for(rate.failure),
        _ if summary.is_only_a_range() => "--details says what keeps the range wide".into(),
        Some(Expectation::Rate(rate) | Expectation::Floor(rate))
            if !summary.is_weighted() && rate.failure > LogNumber::ZERO =>
        {
            let needed = (CLEAN_BOUND.log10() - rate.failure.log10()).ceil();
            if needed > f64::from(FEASIBLE_TRIALS.ilog10()) {
                let instead = weighted_estimator_for(summary.point())
                    .map(|estimator| format!(", so use --estimator {estimator}"));
                format!("counting would take 10^{needed} of them{}", instead.unwrap_or_default())
            } else if 10f64.powf(needed) > summary.total.trials as f64 {
                format!("raise --trials to 1e{needed} or more")
            } else {
                "raise --trials".into()
            }
        }
        _ => "raise --trials".into(),
    }
}

fn describe(summary: &Summary) -> String {
    let job = summary.job();
    let total = summary.total;
    let expected = job.expect.as_ref().map_or_else(String::new, ToString::to_string);
    let seen = match summary.estimate.success_rate() {
        Some(rate) if !summary.is_weighted() => {
            format!("{}/{} ({})", total.successes(), total.trials, percent(rate, 3))
        }
        _ => format!("a weighted failure rate within {}", power_range(summary.failure_interval)),
    };
    format!("\n  {} ({}): expected {expected}, saw {seen}", job.id(), Parameters::notable(job))
}
