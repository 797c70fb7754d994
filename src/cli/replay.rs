//! The command `replay`.

use std::io::{IsTerminal, stdout};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::console;
use super::key_flags::{ForPicking, KeyFlags};
use super::options::EngineArgs;
use super::picking::{pick_one, pick_points};
use super::progress::Meter;
use super::question::conclude;
use super::story::tell;
use crate::code::{NO_SUCH_CODE, Structure};
use crate::engine::{Engine, Progress, Run, Task};
use crate::error::{BadInput, refuse};
use crate::estimator::trial_cost;
use crate::experiment::{Estimator, Job, Record, Trial, check_writing_code};
use crate::instance::{Export, ExportForm, Replayer, replayer};
use crate::number::{counted, parse_whole};
use crate::store::{RecordedTrials, load_run};

/// Run trials again, and explain them step by step or export them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim replay results/table1 -m 40 --trial 126
  lrpc-sim replay results/table1 --point ID --trial 126 --export trial.json
  lrpc-sim replay results/table1 -m 40 --trial 126 --question > question.json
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
    /// Write an ideal code as its polynomials, and not as a matrix
    #[arg(long, requires = "export")]
    compact: bool,
    /// Only print the line that an external decoder gets for each trial
    #[arg(long, conflicts_with = "export")]
    question: bool,
    #[command(flatten)]
    engine: EngineArgs,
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
    args.engine.decoding.refuse_idle_flags(args.question)?;
    let run = load_run(&args.folder)?;
    let points = pick_points(&run, args.point.as_deref(), &args.keys.flags())?;
    let replay = Replay { args: &args, run: &run, engine: args.engine.engine()? };
    conclude(replay.select(&points).and_then(|picks| replay.perform(&picks)), &replay.engine)
}

/// Some trials of the point with this index, in order.
struct Pick {
    point: usize,
    stretches: Vec<RangeInclusive<u64>>,
}

impl Pick {
    fn indices(&self) -> impl Iterator<Item = u64> {
        self.stretches.iter().cloned().flatten()
    }

    fn count(&self) -> u64 {
        self.stretches.iter().map(|stretch| stretch.end() - stretch.start() + 1).sum()
    }
}

struct Replay<'a> {
    args: &'a Args,
    run: &'a Run,
    engine: Engine,
}

impl Replay<'_> {
    fn select(&self, points: &[usize]) -> Result<Vec<Pick>> {
        let range = match &self.args.trial {
            Selection::One(index) => *index..=*index,
            Selection::Range(range) => range.clone(),
            Selection::Failures => {
                let recorded = RecordedTrials::open(&self.args.folder, self.run)?;
                return points.iter().map(|&point| self.failures(point, &recorded)).collect();
            }
        };
        self.check_trial(pick_one(self.run, points)?, *range.end())?;
        Ok(vec![Pick { point: points[0], stretches: vec![range] }])
    }

    fn check_trial(&self, progress: &Progress, index: u64) -> Result<()> {
        let job = &progress.job;
        let shard = self.run.shard;
        let done = progress.total().trials;
        // A point that `max_failures` ended has no trials past those that it ran.
        let is_cut = job.max_failures.is_some() && progress.is_finished(shard);
        let count = if is_cut { done } else { progress.schedule.length(job.trials) };
        if index >= count {
            refuse!("--trial {index} is not a trial of point {}; use 0 to {}", job.id(), count.saturating_sub(1));
        } else if !self.has_counted(progress, index) {
            console::notice(&format!("this folder holds partial results, which do not include trial {index}"));
        }
        Ok(())
    }

    fn has_counted(&self, progress: &Progress, index: u64) -> bool {
        progress.position_of(self.run.shard, index).is_some_and(|position| position < progress.total().trials)
    }

    /// Refuses a job whose replay could not run or finish.
    fn check_job(&self, job: &Job, will_decode: bool) -> Result<(), BadInput> {
        if let Some(fix) = job.point.settings.decoder.missing_command(&self.engine.programs).filter(|_| will_decode) {
            return Err(BadInput(fix));
        }
        trial_cost(&job.point).map_err(|invalid| BadInput(invalid.message))?;
        if self.args.export.is_some() || self.engine.programs.gives_code {
            check_writing_code(&job.point).map_err(|invalid| BadInput(invalid.message))?;
        }
        Ok(())
    }

    fn failures(&self, point: usize, recorded: &RecordedTrials) -> Result<Pick> {
        let progress = &self.run.points[point];
        let total = progress.total();
        let mut stretches = Vec::new();
        let mut keep =
            |trial: &Trial| stretches.extend(trial.outcome.is_failure().then_some(trial.index..=trial.index));
        if let Some(mut rows) = recorded.of_point(point, progress) {
            rows.try_for_each(|row| row.map(|trial| keep(&trial)))?;
        } else if total.failures() > 0 {
            self.check_job(&progress.job, true)?;
            console::notice(&format!("the failures of {} have no rows, so its trials run again", progress.job.id()));
            let whole = progress.remainder(self.run.shard);
            for batch in self.engine.start(vec![Task {
                positions: 0..total.trials,
                max_failures: Some(total.failures()),
                ..whole
            }]) {
                batch?.trials.iter().for_each(&mut keep);
            }
        }
        Ok(Pick { point, stretches })
    }

    /// Exports or explains the trials. A single trial gets both, unless the export takes standard output.
    fn perform(&self, picks: &[Pick]) -> Result<()> {
        let export = self.args.export.as_deref();
        let tells = !self.args.question && export.is_none_or(|path| self.is_single() && path != Path::new("-"));
        picks.iter().try_for_each(|pick| self.check_job(&self.run.points[pick.point].job, tells))?;
        if let Some(path) = export {
            self.export(picks, path)?;
        }
        if self.args.question {
            self.print_questions(picks)?;
        }
        if tells { self.tell(picks) } else { Ok(()) }
    }

    /// The ids count from 1, as they do for a program that has just started.
    fn print_questions(&self, picks: &[Pick]) -> Result<()> {
        let mut asked = 0;
        console::write_file(Path::new("-"), &mut |out| {
            for pick in picks {
                let mut replayer = self.replayer(pick);
                for index in pick.indices() {
                    match replayer.question(index, asked + 1)? {
                        Some(line) => out.write_all(line.as_bytes())?,
                        None if self.is_single() => return Err(void_trial(index).into()),
                        None => continue,
                    }
                    asked += 1;
                }
            }
            Ok(())
        })
    }

    fn is_single(&self) -> bool {
        matches!(self.args.trial, Selection::One(_))
    }

    fn replayer(&self, pick: &Pick) -> Box<dyn Replayer> {
        replayer(&self.run.points[pick.point].job, self.engine.backend, self.engine.own_processes())
    }

    fn export(&self, picks: &[Pick], path: &Path) -> Result<()> {
        // The trials of a folder export the same bytes in every release.
        let has_answer = !self.is_single() || self.run.format.rules().exports_single_answers;
        let form = ExportForm { is_test_vector: !self.is_single(), has_answer, is_compact: self.args.compact };
        let jobs = || picks.iter().map(|pick| &self.run.points[pick.point].job);
        if form.is_compact && jobs().all(|job| job.point.code.family.structure != Structure::Ideal) {
            console::notice("--compact has no effect, since no code here is ideal");
        }
        let mut meter =
            Meter::new("trials", 0, self.args.engine.quiet || (path == Path::new("-") && stdout().is_terminal()));
        let total = picks.iter().map(Pick::count).sum();
        let mut written = 0;
        let mut void = 0;
        let mut codeless = 0;
        console::write_file(path, &mut |file| {
            for pick in picks {
                let export = |replayer: &mut Box<dyn Replayer>, index| match replayer.export(index, form)? {
                    None if self.is_single() => Err(void_trial(index).into()),
                    export => Ok(export),
                };
                self.engine.map_in_order(
                    pick.indices(),
                    || self.replayer(pick),
                    export,
                    |export| {
                        meter.show_share(written + void, total);
                        let Some(Export { json, has_code }) = export else {
                            void += 1;
                            return Ok(());
                        };
                        written += 1;
                        codeless += u64::from(!has_code);
                        Ok(file.write_all(json.as_bytes())?)
                    },
                )?;
            }
            Ok(())
        })?;
        drop(meter);
        if form.is_test_vector {
            let void =
                if void == 0 { String::new() } else { format!(", and left out {}", counted(void, "void trial")) };
            console::notice(&format!("wrote {}{void}", counted(written, "instance")));
        }
        if !has_answer && jobs().any(|job| job.point.estimator != Estimator::Planted) {
            console::notice(
                "a folder of this older format exports one trial without its answer; a range such as 5..5 has it",
            );
        }
        if codeless > 0 {
            let is_older = jobs().any(|job| !job.streams.rules().fits_codes_to_short_syndromes);
            let cause = if is_older {
                "format version 2 built no code for a short syndrome; a new run does"
            } else {
                NO_SUCH_CODE
            };
            console::notice(&format!(
                "{} went out as A and S alone, without H or an error: {cause}",
                counted(codeless, "instance")
            ));
        }
        Ok(())
    }

    fn tell(&self, picks: &[Pick]) -> Result<()> {
        // A built-in decoder cannot change, so a long file is not read through for its sake.
        let is_external = |pick: &Pick| self.run.points[pick.point].job.point.settings.decoder.is_external();
        let is_worth_reading = picks.iter().any(is_external) || RecordedTrials::is_small(&self.args.folder);
        let recorded = is_worth_reading.then(|| RecordedTrials::open(&self.args.folder, self.run)).transpose()?;
        for pick in picks {
            let progress = &self.run.points[pick.point];
            let mut replayer = self.replayer(pick);
            let rows = recorded.as_ref().and_then(|recorded| recorded.of_point(pick.point, progress));
            let mut rows = rows.map(|rows| rows.map_while(Result::ok).peekable());
            for index in pick.indices() {
                let story = replayer.tell(index)?;
                console::print(&(tell(&progress.job, &story) + if self.is_single() { "" } else { "\n" }))?;
                let row = rows.as_mut().map(|rows| {
                    while rows.next_if(|row| row.index < index).is_some() {}
                    rows.next_if(|row| row.index == index)
                });
                if let Some(then) =
                    other_ending(progress, &story.trial, row).filter(|_| self.has_counted(progress, index))
                {
                    console::warn(&format!(
                        "trial {index} now ends as {}, but was recorded as {then}",
                        story.trial.outcome
                    ));
                }
            }
        }
        Ok(())
    }
}

fn void_trial(index: u64) -> BadInput {
    BadInput(format!("--trial {index} is void, so it has no instance; pick another, or --trial failures"))
}

/// How a counted trial was recorded, if that is known and is not how it ended now. `row` is `None` if no rows were read.
fn other_ending(progress: &Progress, now: &Trial, row: Option<Option<Trial>>) -> Option<String> {
    let first_failure = progress.tallies[progress.schedule.locate(now.index).0].first_failure;
    let has_failed = match row {
        Some(Some(row)) if row.outcome != now.outcome => return Some(row.outcome.to_string()),
        Some(Some(row)) => {
            return (row.checksum() != now.checksum())
                .then(|| format!("one of {} steps and recovered_dim = {}", row.steps, row.recovered_dim));
        }
        Some(None) if progress.job.record == Record::Failures => false,
        _ if first_failure.is_none_or(|first| now.index < first) => false,
        _ if first_failure == Some(now.index) => true,
        _ => return None,
    };
    (has_failed != now.outcome.is_failure()).then(|| if has_failed { "a failure" } else { "no failure" }.into())
}
