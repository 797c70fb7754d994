use std::path::{Path, PathBuf};

use anyhow::Result;

use super::console;
use super::options::BackendArg;
use crate::error::{BadInput, excerpt, refuse};
use crate::keyword::advice;
use crate::number::{counted, parse_whole};
use crate::results::{Parameters, Run};
use crate::simulation::{Job, Standing, Story, Trial, replay};
use crate::spec::write_instance;

/// Run one trial again, and explain it step by step
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim replay results/table1 --point ID --trial 17
  lrpc-sim replay results/table1 --point ID --trial 17 --export trial.json")]
pub struct Args {
    /// A results folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The id in the summary's first column; a run of one point needs none
    #[arg(long, value_name = "ID")]
    point: Option<String>,
    /// The trial's index, from 0
    #[arg(long, value_name = "N", value_parser = parse_whole, allow_negative_numbers = true)]
    trial: u64,
    /// Also write the trial as an instance for `decode`; with -, print only that
    #[arg(long, value_name = "FILE")]
    export: Option<PathBuf>,
    #[command(flatten)]
    backend: BackendArg,
}

pub fn execute(args: Args) -> Result<()> {
    let run = Run::load(&args.folder)?;
    let standing = find_point(&run, args.point.as_deref())?;
    let (job, done) = (&standing.job, standing.total().trials);
    // A point that `max_failures` ended has no trials past those that it ran.
    let is_cut = job.max_failures.is_some() && standing.is_finished(run.shard);
    let count = if is_cut { done } else { job.trials * standing.strata() };
    if args.trial >= count {
        refuse!("--trial {} is not a trial of point {}; use 0 to {}", args.trial, job.id, count.saturating_sub(1));
    }
    if run.shard.position_of(args.trial, standing.strata()).is_none_or(|position| position >= done) {
        console::notice("this folder holds partial results, which do not include this trial");
    }

    let story = replay(job, args.trial, args.backend.choose()?, args.export.is_some())
        .map_err(|invalid| BadInput(invalid.message))?;
    if let (Some(path), Some(given)) = (&args.export, &story.export) {
        console::write_file(path, &write_instance(given))?;
    }
    if args.export.as_deref() == Some(Path::new("-")) { Ok(()) } else { console::print(&tell(job, &story)) }
}

fn find_point<'a>(run: &'a Run, id: Option<&str>) -> Result<&'a Standing> {
    const IDS_SHOWN: usize = 24;
    let ids: Vec<_> = run.points.iter().map(|standing| standing.job.id.as_str()).take(IDS_SHOWN).collect();
    match (id, &run.points[..]) {
        (None, [only]) => Ok(only),
        (None, points) => refuse!(
            "the run has {}; pick one with --point, such as {}",
            counted(points.len() as u64, "point"),
            ids.join(", ")
        ),
        (Some(id), points) => match points.iter().find(|standing| standing.job.id == id) {
            Some(standing) => Ok(standing),
            None => refuse!("--point {} is not in this run; {}", excerpt(id), advice(id, &ids)),
        },
    }
}

fn tell(job: &Job, story: &Story) -> String {
    let Trial { index, outcome, syndrome_dim, recovered_dim, steps } = story.trial;
    let mut lines = vec![
        format!("trial {index} of point {}, seed {}", job.id, job.seed),
        Parameters::notable(&job.point),
        String::new(),
    ];
    lines.extend(story.setting.iter().map(|(label, text)| format!("{label:<8} {text}")));
    lines.push(String::new());
    lines.extend(story.steps.iter().map(|(step, text)| format!("step {step:>3}  {text}")));
    lines.push(format!("end       {}\n", story.ending));
    lines.push(format!("syndrome_dim = {syndrome_dim}, recovered_dim = {recovered_dim}, steps = {steps}"));
    lines.push(format!("outcome: {outcome}\n"));
    lines.join("\n")
}
