use std::io::Write;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::console;
use super::key_flags::{ForPicking, KeyFlags};
use super::options::DecodingArgs;
use super::picking::{pick_one, pick_points};
use crate::decoder::SharedProcesses;
use crate::engine::{Engine, Progress, Run, Task};
use crate::error::{BadInput, refuse};
use crate::estimator::Caveat;
use crate::experiment::{Estimator, Job, Trial};
use crate::instance::{Provenance, Replayer, Story, replayer};
use crate::number::{counted, parse_whole};
use crate::report::{Parameters, describe_caveat, describe_stratum, printable};
use crate::spec::{write_instance, write_instance_line};
use crate::store::{load_run, recorded_failures};

/// Run trials again, and explain them step by step or export them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim replay results/table1 -m 40 --trial 126
  lrpc-sim replay results/table1 --point ID --trial 126 --export trial.json
  lrpc-sim replay results/rollo --point ROLLO-I-128 --trial 0..99 --export vectors.jsonl
  lrpc-sim replay results/table1 --trial failures --export failures.jsonl")]
pub struct Args {
    /// A results folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The point's id or label; a run of one point needs none
    #[arg(long, value_name = "ID")]
    point: Option<String>,
    /// A trial's index from 0, a range such as 0..99, or `failures`
    #[arg(long, visible_alias = "trials", value_name = "N", value_parser = selection, allow_negative_numbers = true)]
    trial: Selection,
    /// Write instances for `decode`, several as one on each line; with -, print only that
    #[arg(long, value_name = "FILE")]
    export: Option<PathBuf>,
    #[command(flatten)]
    decoding: DecodingArgs,
    #[command(flatten)]
    keys: KeyFlags<ForPicking>,
}

#[derive(Clone)]
enum Selection {
    One(u64),
    Range(RangeInclusive<u64>),
    Failures,
}

fn selection(text: &str) -> Result<Selection, String> {
    let index = |text: &str| {
        parse_whole(text).map_err(|problem| format!("it {problem}, or a range such as 0..99, or `failures`"))
    };
    match text.split_once("..") {
        None if text.eq_ignore_ascii_case("failures") => Ok(Selection::Failures),
        None => index(text).map(Selection::One),
        Some((first, last)) => match (index(first)?, index(last.trim_start_matches('='))?) {
            (first, last) if first <= last => Ok(Selection::Range(first..=last)),
            (first, last) => Err(format!("it runs backwards; write {last}..{first}")),
        },
    }
}

pub fn execute(args: Args) -> Result<()> {
    let run = load_run(&args.folder)?;
    let points = pick_points(&run, args.point.as_deref(), &args.keys.flags())?;
    let replay = Replay { args: &args, run: &run, processes: args.decoding.processes() };
    match args.trial.clone() {
        Selection::One(index) => replay.one(pick_one(&run, &points)?, index),
        Selection::Range(range) => {
            let progress = pick_one(&run, &points)?;
            replay.check_trial(progress, *range.end())?;
            replay.many(vec![(progress, Box::new(range))])
        }
        Selection::Failures => {
            let (mut recorded, mut lists) = (recorded_failures(&args.folder, &run)?, Vec::<(_, Indices)>::new());
            for (index, progress) in points.iter().map(|&index| (index, &run.points[index])) {
                let failures = recorded[index].take().map_or_else(|| replay.find_failures(progress), Ok)?;
                lists.push((progress, Box::new(failures.into_iter())));
            }
            replay.many(lists)
        }
    }
}

type Indices = Box<dyn Iterator<Item = u64>>;

struct Replay<'a> {
    args: &'a Args,
    run: &'a Run,
    processes: SharedProcesses,
}

impl Replay<'_> {
    fn replayer(&self, job: &Job, will_decode: bool) -> Result<Box<dyn Replayer>> {
        if will_decode {
            self.check_decoder(job)?;
        }
        let replayer = replayer(job, self.args.decoding.backend()?, &self.processes, self.args.export.is_some());
        Ok(replayer.map_err(|invalid| BadInput(invalid.message))?)
    }

    fn check_decoder(&self, job: &Job) -> Result<()> {
        self.args.decoding.programs().lack(job.point.settings.decoder).map_or(Ok(()), |fix| Err(BadInput(fix).into()))
    }

    fn check_trial(&self, progress: &Progress, index: u64) -> Result<()> {
        let (job, shard, done) = (&progress.job, self.run.shard, progress.total().trials);
        // A point that `max_failures` ended has no trials past those that it ran.
        let is_cut = job.max_failures.is_some() && progress.is_finished(shard);
        let count = if is_cut { done } else { job.trials * progress.strata() };
        if index >= count {
            refuse!("--trial {index} is not a trial of point {}; use 0 to {}", job.id(), count.saturating_sub(1));
        } else if shard.position_of(index, progress.strata()).is_none_or(|position| position >= done) {
            console::notice(&format!("this folder holds partial results, which do not include trial {index}"));
        }
        Ok(())
    }

    /// For a point whose failures have no rows.
    fn find_failures(&self, progress: &Progress) -> Result<Vec<u64>> {
        let (total, mut failures) = (progress.total(), Vec::new());
        if total.failures() == 0 {
            return Ok(failures);
        }
        self.check_decoder(&progress.job)?;
        progress.job.point.trial_cost().map_err(|invalid| BadInput(invalid.message))?;
        console::notice(&format!("the failures of {} have no rows, so its trials run again", progress.job.id()));
        let engine =
            Engine::new(Engine::default_threads(), self.args.decoding.backend()?, self.args.decoding.programs())?;
        let task = Task {
            positions: 0..total.trials,
            max_failures: Some(total.failures()),
            ..progress.remainder(self.run.shard)
        };
        for batch in engine.start(vec![task]) {
            failures.extend(batch?.trials.iter().filter(|trial| trial.outcome.is_failure()).map(|trial| trial.index));
        }
        Ok(failures)
    }

    fn one(&self, progress @ Progress { job, .. }: &Progress, index: u64) -> Result<()> {
        self.check_trial(progress, index)?;
        let tells = self.args.export.as_deref() != Some(Path::new("-"));
        let mut replayer = self.replayer(job, tells)?;
        if let Some(path) = &self.args.export {
            let Some(mut instance) = replayer.export(index)? else {
                refuse!("--trial {index} is void, so it has no instance; pick another, or --trial failures")
            };
            // A planted failure is often another support that explains the syndrome, which only the truth exposes.
            let is_planted = job.point.estimator == Estimator::Planted;
            instance.provenance =
                if is_planted { Provenance { trial: None, ..instance.provenance } } else { Provenance::default() };
            console::write_file(path, &mut |file| Ok(file.write_all(write_instance(&instance).as_bytes())?))?;
            mention_codeless(u64::from(instance.parity_check.is_none()));
        }
        if tells { console::print(&tell(job, &replayer.tell(index)?)) } else { Ok(()) }
    }

    fn many(&self, lists: Vec<(&Progress, Indices)>) -> Result<()> {
        let prepare = |(progress, indices): (&Progress, _)| {
            Ok((progress.job.clone(), self.replayer(&progress.job, self.args.export.is_none())?, indices))
        };
        let mut lists = lists.into_iter().map(prepare).collect::<Result<Vec<(_, _, Indices)>>>()?;
        let Some(path) = &self.args.export else {
            return lists.iter_mut().try_for_each(|(job, replayer, indices)| {
                indices.try_for_each(|index| console::print(&(tell(job, &replayer.tell(index)?) + "\n")))
            });
        };
        let (mut written, mut void, mut codeless) = (0, 0, 0);
        console::write_file(path, &mut |file: &mut dyn Write| {
            for (_, replayer, indices) in &mut lists {
                for index in indices {
                    let Some(instance) = replayer.export(index)? else {
                        void += 1;
                        continue;
                    };
                    file.write_all(write_instance_line(&instance).as_bytes())?;
                    (written, codeless) = (written + 1, codeless + u64::from(instance.parity_check.is_none()));
                }
            }
            Ok(())
        })?;
        let void = if void == 0 { String::new() } else { format!(", and left out {}", counted(void, "void trial")) };
        console::notice(&format!("wrote {}{void}", counted(written, "instance")));
        mention_codeless(codeless);
        Ok(())
    }
}

fn mention_codeless(count: u64) {
    if count > 0 {
        let caveat = describe_caveat(&Caveat::UniformSyndromeModel);
        console::notice(&format!(
            "{} went out as A and S alone, without H or an error: {caveat}",
            counted(count, "instance")
        ));
    }
}

fn tell(job: &Job, story: &Story) -> String {
    let Trial { index, outcome, syndrome_dim, recovered_dim, steps } = story.trial;
    let label = job.label.as_ref().map_or_else(String::new, |label| format!(" ({})", printable(label)));
    let mut lines = vec![
        format!("trial {index} of point {}{label}, seed {}", job.id(), job.seed),
        Parameters::notable(job),
        String::new(),
    ];
    lines.extend(
        (job.point.estimator == Estimator::Planted).then(|| format!("stratum  {}", describe_stratum(&story.stratum))),
    );
    lines.extend(story.setting.iter().map(|(label, text)| format!("{label:<8} {text}")));
    lines.push(String::new());
    lines.extend(story.steps.iter().map(|(step, text)| format!("step {step:>3}  {text}")));
    lines.push(format!("end       {}\n", story.ending));
    lines.push(format!("syndrome_dim = {syndrome_dim}, recovered_dim = {recovered_dim}, steps = {steps}"));
    lines.push(format!("outcome: {outcome}\n"));
    lines.join("\n")
}
