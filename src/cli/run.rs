//! The command `run`.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::console::{self, path_word, shell_word};
use super::options::{EngineArgs, SpecArgs, StyleArgs};
use super::signals::Signals;
use super::simulate::Simulation;
use crate::engine::Run;
use crate::experiment::Shard;
use crate::number::counted;
use crate::program::Programs;
use crate::program::Role;
use crate::report::{Report, Style};
use crate::spec::Policy;
use crate::stats::VERDICT_ALPHA;
use crate::store::{Destination, default_path};

/// Simulate every point, print the summary and write the results folder
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim run configs/table1.toml
  lrpc-sim run --m 36..44 -r 5 -d 5 -c 1 -t 4 --decoder intersection,multiset
  lrpc-sim run configs/table1.toml --trials 1e8 --record failures --shard 3/8 --resume")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// The results folder [default: results/NAME, with the flags that change the experiment added]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Keep what the folder holds, and run only what is missing
    #[arg(long)]
    resume: bool,
    /// Run only share I of N, with I from 1; `merge` joins them
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Only validate the input, and print the name of the results folder
    #[arg(long)]
    dry_run: bool,
    /// Also print the mean time in the decoder alone, which no file keeps
    #[arg(long)]
    time: bool,
    #[command(flatten)]
    style: StyleArgs,
    #[command(flatten)]
    engine: EngineArgs,
}

pub fn execute(args: Args, signals: &Signals) -> Result<()> {
    let plan =
        args.spec.plan(Policy { is_sharded: args.shard.is_some(), ..Policy::default() }, &args.engine.decoding)?;
    let shard = args.shard.unwrap_or(Shard::WHOLE);
    let mut engine = args.engine.engine()?;
    engine.is_timed = args.time;
    let folder = args.out.unwrap_or_else(|| default_path(&plan.name, &plan.variations, shard));
    if args.dry_run {
        console::notice(&format!("the spec is valid, with {}", counted(plan.jobs.len() as u64, "point")));
        return console::print(&format!("{}\n", folder.display()));
    }
    let destination = Destination::new(Some(&folder), args.resume);
    let style = Style { shows_time: args.time, ..args.style.style() };
    let quiet = args.engine.quiet;
    let simulation = Simulation { engine: &engine, signals, destination, style: &style, quiet };
    let report = simulation.complete_run(Run::new(plan.name, plan.jobs, shard, VERDICT_ALPHA, &engine))?;
    if !quiet {
        let hint = replay_command(&report, &folder, &engine.programs)
            .map(|command| format!(" To look inside the first failure:\n  {command}"));
        console::tell(&format!("\nResults are in {}.{}", folder.display(), hint.unwrap_or_default()));
    }
    Ok(())
}

/// The command that replays the first failure, if there was one.
fn replay_command(report: &Report, folder: &Path, programs: &Programs) -> Option<String> {
    let (trial, job) =
        report.summaries.iter().find_map(|summary| Some((summary.total.first_failure?, summary.job())))?;
    let mut command = format!("lrpc-sim replay {} --point {} --trial {trial}", path_word(folder), job.id());
    let name = job.point.settings.decoder.name();
    if let Some(program) = programs.commands.get(&Role::Decoder(name)) {
        command += &format!(" --external {name}={}", shell_word(program));
        command += if programs.gives_code { " --external-code" } else { "" };
    }
    Some(command)
}
