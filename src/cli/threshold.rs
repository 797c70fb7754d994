//! The command `threshold`.

use std::path::PathBuf;

use anyhow::Result;

use super::console::{self, path_word};
use super::options::{EngineArgs, SpecArgs, StyleArgs, parse_target};
use super::reach::mention_doubts;
use super::signals::Signals;
use super::simulate::Simulation;
use crate::error::refuse;
use crate::experiment::{Estimator, KeySet, Point};
use crate::number::parse_between;
use crate::program::Role;
use crate::search::{Goal, Searches, Varied};
use crate::spec::Policy;
use crate::stats::Rate;
use crate::store::{ANSWERS_FILE, Destination, SavedSearch};

/// No scheme that this program can simulate has more bits.
const MAX_LEVEL: u64 = 4096;

/// Find the smallest field, code or key of a sweep whose rate reaches a target
///
/// Each value gets only the trials that it takes to decide it, up to `trials`, which here is 1e7 by default, or 1e6
/// for each kind of instance of a planted point. All the decisions of one search hold together at 95% confidence.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim threshold --m 30..50 -r 5 -d 5 -c 1 -t 4 --target 0.999
  lrpc-sim threshold --m 90..110 -r 5 -d 5 -c 1 -t 4 --estimator planted --target 'failure <= 2^-128'
  lrpc-sim example security.py > security.py
  lrpc-sim threshold configs/kem.toml --vary m,k,r,d --security 128,192,256 \\
    --attacks 'python3 security.py --serve' --out kem")]
pub struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// A success rate to reach, such as 0.999, or 'failure <= 2^-128' [default with --security: 2^-LEVEL]
    #[arg(long, value_name = "RATE", value_parser = parse_target, required_unless_present_any = ["security", "attacks"])]
    target: Option<Rate>,
    /// The keys that may change, among m, n, k, r, d and syndromes. For m, n, k or syndromes alone it finds the smallest value,
    /// for m,n or m,k the best pairs, and otherwise the smallest key
    #[arg(long, value_name = "KEYS", default_value = "m", value_parser = Varied::parse_keys)]
    vary: KeySet,
    /// Find the smallest key on which every attack costs so many bits; a list such as 128,192,256 gives one for each
    #[arg(long, value_name = "LEVELS", value_parser = levels)]
    security: Option<Levels>,
    /// The shell command that prices attacks; `example security.py` prints one
    #[arg(long, value_name = "COMMAND")]
    attacks: Option<String>,
    /// Also save the search, and write thresholds.csv and answers.toml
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

/// Security levels in bits, each once.
#[derive(Clone)]
struct Levels(Vec<u64>);

fn levels(text: &str) -> Result<Levels, String> {
    let mut levels = Vec::new();
    for word in text.split(',') {
        let level = parse_between(word, 1, MAX_LEVEL)
            .map_err(|problem| format!("`{}` {problem}, as in 128,192,256", word.trim()))?;
        if !levels.contains(&level) {
            levels.push(level);
        }
    }
    Ok(Levels(levels))
}

impl Args {
    fn goals(&self) -> Result<Vec<Goal>> {
        let levels = match (&self.security, &self.attacks) {
            (_, Some(command)) if command.trim().is_empty() => {
                refuse!("--attacks is empty; give a command such as 'python3 security.py --serve'")
            }
            (Some(Levels(levels)), Some(_)) => levels,
            (Some(_), None) => refuse!(
                "--security needs a program that prices attacks; write one with `lrpc-sim example security.py > security.py`, and add \
                 --attacks 'python3 security.py --serve'"
            ),
            (None, Some(_)) => refuse!("--attacks needs a level to hold its prices to; add --security 128"),
            (None, None) => {
                return Ok(self.target.iter().map(|target| Goal { target: target.clone(), level: None }).collect());
            }
        };
        let of_level = |level: u64| Rate::of_failure(&format!("2^-{level}")).expect("this is a rate");
        Ok(levels
            .iter()
            .map(|&level| Goal { target: self.target.clone().unwrap_or_else(|| of_level(level)), level: Some(level) })
            .collect())
    }
}

pub fn execute(args: Args, signals: &Signals) -> Result<()> {
    let goals = args.goals()?;
    let decoding = &args.engine.decoding;
    decoding.refuse_idle_flags(args.attacks.is_some())?;
    let varied = Varied::new(args.vary, args.attacks.is_some());
    let policy = Policy {
        is_search: true,
        default_trials: Some(
            |point: &Point| if point.estimator == Estimator::Planted { 1_000_000 } else { 10_000_000 },
        ),
        keep_ideal_rate: varied.keeps_ideal_rate(),
        ..Policy::default()
    };
    let (searches, notices) = Searches::new(args.spec.sweep(policy, decoding)?, varied, &goals)?;
    let style = args.style.style();
    style.check_columns(&searches.findings, args.attacks.is_none())?;
    notices.iter().for_each(|notice| console::notice(notice));
    decoding.mention_unused(&|kind| {
        searches.findings.searches.iter().any(|search| search.first.point.settings.decoder == kind)
    });
    mention_doubts(&searches);

    let mut programs = decoding.programs();
    programs.commands.extend(args.attacks.clone().map(|command| (Role::Attacks, command)));
    let engine = args.engine.engine_with(programs)?;
    let destination = Destination::new(args.out.as_deref(), args.resume);
    let simulation = Simulation { engine: &engine, signals, destination, style: &style, quiet: args.engine.quiet };
    let findings = simulation.complete(|watcher| SavedSearch::open(searches, destination, console::notice, watcher))?;
    if let Err(unknown) = style.check_columns(&findings, true) {
        console::warn(&unknown.0);
    }
    if let Some(answers) =
        args.out.map(|folder| folder.join(ANSWERS_FILE)).filter(|path| path.exists() && !args.engine.quiet)
    {
        console::tell(&format!(
            "\nTo guard the failure rates of the answers:\n  lrpc-sim check {} --strict",
            path_word(&answers)
        ));
    }
    Ok(())
}
