use std::collections::HashMap;

use anyhow::Result;

use super::console;
use super::options::{EngineArgs, FormatArg, SpecArgs, open_rate};
use crate::results::Thresholds;
use crate::simulation::{Decision, Job, find_threshold};
use crate::spec::Policy;

const DEFAULT_TRIALS: u64 = 10_000_000;

/// Find the smallest m of a sweep whose success rate reaches a target
///
/// Each m gets only the trials that it takes to decide it, up to `trials`, which here is 1e7 by default.
/// All the decisions of one search hold together at 95% confidence.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim threshold --m 30..50 -r 5 -d 5 -c 1 -t 4 --target 0.999
  lrpc-sim threshold --m 30..50 -r 5 -d 5,6 -c 1 --decoder multiset,completion --target 99%")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// The success rate to reach, such as 0.999
    #[arg(long, value_name = "P", value_parser = open_rate)]
    target: f64,
    #[command(flatten)]
    format: FormatArg,
    #[command(flatten)]
    engine: EngineArgs,
}

pub fn execute(args: Args) -> Result<()> {
    let plan = args.spec.plan(Policy { default_trials: Some(DEFAULT_TRIALS), ..Policy::default() })?;
    let (engine, bar) = (args.engine.engine()?, console::progress_bar(None, args.engine.quiet));
    let search = |sweep: &Vec<Job>| {
        find_threshold(&engine, sweep, args.target, |standing| {
            bar.set_message(format!("{} at m = {}", standing.job.point.settings.decoder, standing.job.point.shape.m));
            bar.set_position(standing.total().trials);
        })
    };
    let searches: Vec<_> = sweeps_over_m(plan.jobs).iter().map(search).collect();
    bar.finish_and_clear();

    let is_open = searches.iter().flatten().any(|evidence| evidence.decision == Decision::Undecided);
    console::print(&Thresholds { name: plan.name, target: args.target, searches }.render(args.format.format))?;
    if is_open {
        console::notice(
            "some m are undecided, because their rate is too near the target for this many trials; raise --trials",
        );
    }
    Ok(())
}

/// Groups the jobs that differ in m alone, and sorts each group by it.
fn sweeps_over_m(jobs: Vec<Job>) -> Vec<Vec<Job>> {
    let (mut sweeps, mut indices) = (Vec::<Vec<Job>>::new(), HashMap::new());
    for job in jobs {
        let index = *indices.entry((job.point.with_degree(0), job.seed)).or_insert(sweeps.len());
        sweeps.resize_with(indices.len(), Vec::new);
        sweeps[index].push(job);
    }
    sweeps.iter_mut().for_each(|sweep| sweep.sort_by_key(|job| job.point.shape.m));
    sweeps
}
