use std::path::{Path, PathBuf};

use anyhow::Result;

use super::options::{EngineArgs, FormatArg, SpecArgs, open_rate};
use super::signals::Signals;
use super::simulate::Simulation;
use super::{Failed, console};
use crate::error::refuse;
use crate::number::counted;
use crate::results::{Parameters, Report, Run, StoredCounts, Summary, percent};
use crate::simulation::{Job, Shard};
use crate::spec::Policy;
use crate::stats::{VERDICT_ALPHA, Verdict};

/// Simulate, and exit with 1 if a success rate contradicts its expectation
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
    format: FormatArg,
    #[command(flatten)]
    engine: EngineArgs,
}

pub fn execute(args: Args, signals: &Signals) -> Result<()> {
    let mut plan = args.spec.plan(Policy { keep_expect: true, ..Policy::default() })?;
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

    let (engine, format, quiet) = (args.engine.engine()?, args.format.format, args.engine.quiet);
    let simulation =
        Simulation { engine: &engine, signals, folder: args.out.as_deref(), resume: args.resume, format, quiet };
    conclude(&simulation.complete(Run::new(plan.name, plan.jobs, Shard::WHOLE, args.alpha, &engine))?, quiet)
}

fn expect_stored_counts(jobs: &mut [Job], path: &Path) -> Result<()> {
    let stored = StoredCounts::read(path)?;
    if stored.is_partial {
        console::notice(&format!("{} holds partial results", path.display()));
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
    let (job, seen) = (&summary.standing.job, summary.total.count());
    let expected = job.expect.as_ref().map_or_else(String::new, ToString::to_string);
    let rate = summary.estimate.success_rate().map_or_else(String::new, |rate| percent(rate, 3));
    format!(
        "\n  {} ({}): expected {expected}, saw {}/{} ({rate})",
        job.id,
        Parameters::notable(&job.point),
        seen.successes(),
        seen.trials
    )
}
