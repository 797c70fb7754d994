use std::path::{Path, PathBuf};

use anyhow::Result;

use super::options::{EngineArgs, SpecArgs, StyleArgs};
use super::signals::Signals;
use super::simulate::Simulation;
use super::{Failed, console};
use crate::engine::Run;
use crate::error::refuse;
use crate::experiment::{Job, Shard};
use crate::number::counted;
use crate::report::{Parameters, Report, Summary, percent, power_range};
use crate::spec::Policy;
use crate::stats::{Rate, VERDICT_ALPHA, Verdict};
use crate::store::{Destination, StoredCounts};

/// Simulate, and exit with 1 if a rate contradicts its expectation
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim check configs/table1.toml
  lrpc-sim check configs/table1.toml --seed 1 --against results/table1
  lrpc-sim check -m 41 -r 5 -d 5 -c 1 -t 4 --trials 1e5 --expect '>= 0.999'")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// Compare with the summary.csv of this results folder, in place of each point's `expect`
    #[arg(long, value_name = "DIR")]
    against: Option<PathBuf>,
    /// The chance that the whole check fails although every expectation is true
    #[arg(long, value_name = "P", default_value_t = VERDICT_ALPHA, value_parser = open_rate)]
    alpha: f64,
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
    let untested = plan.jobs.iter().filter(|job| job.expect.is_none()).count();
    match &args.against {
        _ if untested == 0 => {}
        _ if untested < plan.jobs.len() => {
            console::notice(&format!("there is nothing to compare with for {}", counted(untested as u64, "point")));
        }
        Some(stored) => refuse!(
            "nothing to compare with: {} has none of these points; give results of the same spec",
            stored.display()
        ),
        None => refuse!("nothing to compare with; give the points an `expect`, or give --against DIR"),
    }

    let (engine, style, quiet) = (args.engine.engine()?, args.style.style(), args.engine.quiet);
    let destination = args
        .out
        .as_deref()
        .map_or(Destination::Memory, if args.resume { Destination::Resumed } else { Destination::Fresh });
    let simulation = Simulation { engine: &engine, signals, destination, style, quiet };
    conclude(&simulation.complete(Run::new(plan.name, plan.jobs, Shard::WHOLE, args.alpha, &engine))?, quiet)
}

fn expect_stored_counts(jobs: &mut [Job], path: &Path) -> Result<()> {
    let stored = StoredCounts::read(path)?;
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
    jobs.iter_mut().for_each(|job| job.expect = stored.of_point(&job.point).map(Into::into));
    Ok(())
}

fn conclude(report: &Report, quiet: bool) -> Result<()> {
    let with = |verdict| report.summaries.iter().filter(move |summary| summary.verdict == Some(verdict));
    let [agreeing, open, differing] =
        [Verdict::Agrees, Verdict::Inconclusive, Verdict::Differs].map(|verdict| with(verdict).count() as u64);
    if open > 0 {
        console::notice(&format!("too few trials to tell at {}; raise --trials", counted(open, "point")));
    }
    if differing > 0 {
        let lines: String = with(Verdict::Differs).map(describe).collect();
        return Err(Failed(format!(
            "the rate differs from what was expected at {}:{lines}",
            counted(differing, "point")
        ))
        .into());
    }
    if !quiet {
        console::tell(&format!("passed: no point differs, and the counts agree at {}", counted(agreeing, "point")));
    }
    Ok(())
}

fn describe(summary: &Summary) -> String {
    let (job, total) = (summary.job(), summary.total);
    let expected = job.expect.as_ref().map_or_else(String::new, ToString::to_string);
    let seen = match summary.estimate.success_rate() {
        Some(rate) if !summary.is_weighted() => {
            format!("{}/{} ({})", total.successes(), total.trials, percent(rate, 3))
        }
        _ => format!("a weighted failure rate within {}", power_range(summary.failure_interval)),
    };
    format!("\n  {} ({}): expected {expected}, saw {seen}", job.id(), Parameters::notable(job))
}
