//! The arguments that several commands share.

use std::collections::HashSet;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use clap::builder::PossibleValuesParser;
use terminal_size::{Width, terminal_size_of};

use super::key_flags::{ForSpec, KeyFlags};
use super::{console, hints};
use crate::decoder::Kind;
use crate::engine::Engine;
use crate::error::{BadInput, refuse};
use crate::experiment::{Job, Point};
use crate::keyword::normalize;
use crate::number::{parse_between, ungrouped};
use crate::program::{Programs, Role};
use crate::report::advice::doubt_about_t;
use crate::report::{Format, Style};
use crate::spec::{MAX_SPEC_BYTES, Plan, Policy, Source, Sweep};
use crate::stats::{Expectation, LogNumber, Rate};
use crate::system::Backend;

const MAX_THREADS: usize = 1024;

/// A spec, and the flags that override it.
#[derive(Args)]
pub struct SpecArgs {
    /// A TOML or JSON spec, or - for standard input. Flags alone need none
    spec: Option<PathBuf>,
    #[command(flatten)]
    keys: KeyFlags<ForSpec>,
}

impl SpecArgs {
    /// The jobs of a run. It tells the user what is doubtful about them.
    pub fn plan(&self, policy: Policy, decoding: &DecodingArgs) -> Result<Plan> {
        decoding.refuse_idle_flags(false)?;
        let plan = Plan::new(self.source()?, &self.keys.flags(), decoding.policy(policy)?)?;
        plan.notices.iter().for_each(|notice| console::notice(notice));
        mention_doubts_about_t(plan.jobs.iter().map(|job| job.point));
        let doubt = |job: &Job| match &job.expect {
            Some(Expectation::Rate(rate)) => rate.doubt("--expect", "="),
            _ => None,
        };
        if let Some(doubt) = plan.jobs.iter().find_map(doubt) {
            console::warn(&doubt);
        }
        decoding.mention_unused(&|kind| plan.jobs.iter().any(|job| job.point.settings.decoder == kind));
        Ok(plan)
    }

    /// The sweep of a search, whose points are not made yet.
    pub fn sweep(&self, policy: Policy, decoding: &DecodingArgs) -> Result<Sweep> {
        Ok(Sweep::read(self.source()?, &self.keys.flags(), decoding.policy(policy)?)?)
    }

    fn source(&self) -> Result<Option<Source>> {
        let Some(path) = &self.spec else { return Ok(None) };
        if let Some(hint) = hints::about_missing_spec(path).filter(|_| !path.is_file()) {
            refuse!("there is no spec {}; {hint}", path.display());
        }
        Ok(Some(Source::read(path, MAX_SPEC_BYTES)?))
    }
}

/// Tells of the first few ways in which a t cannot work.
pub fn mention_doubts_about_t(points: impl Iterator<Item = Point>) {
    const MOST_SHOWN: usize = 3;
    let mut seen = HashSet::new();
    let doubts = points.filter_map(|point| doubt_about_t(&point)).filter(|doubt| seen.insert(doubt.problem.clone()));
    for doubt in doubts.take(MOST_SHOWN) {
        console::notice(&format!("{}; {}", doubt.problem, doubt.advice));
    }
}

/// How trials are run.
#[derive(Args)]
pub struct EngineArgs {
    /// Worker threads, or auto for RAYON_NUM_THREADS or else the CPUs that this process or its Slurm job was given
    #[arg(long, value_name = "N", default_value = "auto", value_parser = threads)]
    threads: usize,
    #[command(flatten)]
    pub decoding: DecodingArgs,
    /// Show no progress and no hints; warnings and results still appear
    #[arg(long)]
    pub quiet: bool,
}

impl EngineArgs {
    pub fn engine(&self) -> Result<Engine> {
        self.engine_with(self.decoding.programs())
    }

    pub fn engine_with(&self, programs: Programs) -> Result<Engine> {
        let refuse_threads =
            |error| BadInput(format!("cannot start {} threads: {error}; lower --threads", self.threads));
        Ok(Engine::new(self.threads, self.decoding.backend()?, programs).map_err(refuse_threads)?)
    }
}

fn threads(text: &str) -> Result<usize, String> {
    match normalize(text).as_str() {
        "auto" | "all" => Ok(Engine::default_threads().min(MAX_THREADS)),
        _ => {
            parse_between(text, 1, MAX_THREADS).map_err(|_| format!("write auto, or a number from 1 to {MAX_THREADS}"))
        }
    }
}

/// What every command that decodes takes.
#[derive(Args)]
pub struct DecodingArgs {
    /// The instruction set; all give the same results
    #[arg(long, default_value = "auto", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(["auto"].into_iter().chain(Backend::NAMES)))]
    backend: String,
    /// Make NAME a decoder that runs this shell command; `example decoder.py` prints one to start from
    #[arg(long, value_name = "NAME=COMMAND", value_parser = external)]
    external: Vec<(&'static str, String)>,
    /// End the run if a program of yours takes longer than this for one answer
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    external_timeout: Option<Duration>,
    /// Also give an external decoder the parity-check matrix
    #[arg(long)]
    pub external_code: bool,
}

impl DecodingArgs {
    pub fn backend(&self) -> Result<Backend> {
        let name = self.backend.to_lowercase();
        match Backend::available().filter(|backend| name == "auto" || name == backend.to_string()).last() {
            Some(backend) => Ok(backend),
            None => refuse!("--backend {name} does not run on this CPU; use --backend {}", Backend::best()),
        }
    }

    /// Refuses the flags for the user's programs if there is no external decoder, unless the command `has_other_use` for them.
    pub fn refuse_idle_flags(&self, has_other_use: bool) -> Result<()> {
        let given = [("--external-timeout", self.external_timeout.is_some()), ("--external-code", self.external_code)];
        match given.into_iter().find(|(_, is_given)| *is_given && self.external.is_empty() && !has_other_use) {
            Some((flag, _)) => refuse!("{flag} needs a program; add --external NAME=COMMAND, or leave it out"),
            None => Ok(()),
        }
    }

    /// The `policy`, with what these flags add to it.
    fn policy(&self, policy: Policy) -> Result<Policy> {
        Ok(Policy { externals: self.externals()?, gives_code: self.external_code, ..policy })
    }

    /// The names of the external decoders.
    pub fn externals(&self) -> Result<&'static [&'static str]> {
        let names: Vec<_> = self.external.iter().map(|(name, _)| *name).collect();
        match (1..names.len()).find(|&index| Kind::parse(names[index], &names[..index]).is_ok()) {
            Some(index) => refuse!("--external {} is given twice; give each program a name of its own", names[index]),
            None => Ok(names.leak()),
        }
    }

    pub fn mention_unused(&self, is_used: &dyn Fn(Kind) -> bool) {
        for (name, _) in self.external.iter().filter(|(name, _)| !is_used(Kind::External(name))) {
            console::notice(&format!(
                "--external {name} has no effect, since no decoder here is {name}; add --decoder {name}"
            ));
        }
    }

    pub fn programs(&self) -> Programs {
        Programs {
            commands: self.external.iter().map(|(name, command)| (Role::Decoder(name), command.clone())).collect(),
            time_limit: self.external_timeout,
            gives_code: self.external_code,
            notify: console::notice,
        }
    }
}

fn external(text: &str) -> Result<(&'static str, String), String> {
    let parts = text.split_once('=').filter(|(_, command)| !command.trim().is_empty());
    let (name, command) = parts.ok_or("write a name and a command, such as mine='python3 mine.py'")?;
    if Kind::parse(name, &[]).is_ok() {
        return Err(format!("{name} is a built-in decoder; pick another name"));
    }
    Ok((Kind::external_name(name.trim())?, command.into()))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = ungrouped(text)
        .trim_end_matches('s')
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("write a number of seconds above 0, such as 30 or 0.5")
}

/// A success rate that is above 0 and below 1, or such a bound on the failure rate.
pub fn parse_target(text: &str) -> Result<Rate, String> {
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

/// How results are printed.
#[derive(Args)]
pub struct StyleArgs {
    /// How to print the results
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,
    /// Show only these columns, in this order: those of the CSV, key_bits, ciphertext_bits, key_bytes, ciphertext_bytes or failure
    #[arg(long, value_name = "NAMES")]
    columns: Option<String>,
    /// Show every note, the ids, and the terms of each weighted rate, or every candidate that a search put to trials
    #[arg(long)]
    details: bool,
}

impl StyleArgs {
    pub fn style(&self) -> Style {
        let columns = self.columns.iter().flat_map(|list| list.split(',')).map(|name| name.trim().into()).collect();
        Style {
            columns,
            format: self.format,
            details: self.details,
            width: text_width(),
            pivot: None,
            shows_time: false,
        }
    }
}

/// The width that `COLUMNS` gives, or else the terminal's.
fn text_width() -> usize {
    const LEAST: usize = 80;
    const WITHOUT_TERMINAL: usize = 100;
    let of_terminal = || terminal_size_of(std::io::stdout()).map(|(Width(width), _)| width.into());
    let given = std::env::var("COLUMNS").ok().and_then(|text| text.trim().parse().ok());
    given.or_else(of_terminal).unwrap_or(WITHOUT_TERMINAL).max(LEAST)
}
