//! The arguments that several commands share.

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, RangedU64ValueParser};
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches};

use super::console;
use crate::algebra::Backend;
use crate::decoder::Kind;
use crate::error::{BadInput, refuse};
use crate::number::parse_rate;
use crate::results::Format;
use crate::simulation::Engine;
use crate::spec::{DECODE_KEYS, Flag, KEYS, Key, MAX_SPEC_BYTES, Plan, Policy, Source};

const MAX_THREADS: u64 = 1024;

/// A spec, and the flags that override it.
#[derive(Args)]
pub struct SpecArgs {
    /// A TOML or JSON spec, or - for standard input. Flags alone need none
    spec: Option<PathBuf>,
    #[command(flatten)]
    keys: KeyFlags<false>,
}

impl SpecArgs {
    pub fn plan(&self, policy: Policy) -> Result<Plan> {
        let source = self.spec.as_deref().map(|path| Source::read(path, MAX_SPEC_BYTES)).transpose()?;
        let plan = Plan::new(source.as_ref(), &self.keys.0, policy)?;
        plan.skipped.iter().for_each(|skipped| console::notice(skipped));
        Ok(plan)
    }
}

/// A flag for every key of a spec, or only for those of the decoder.
pub struct KeyFlags<const DECODER_ONLY: bool>(pub Vec<Flag>);

impl<const DECODER_ONLY: bool> KeyFlags<DECODER_ONLY> {
    fn keys() -> impl Iterator<Item = &'static Key> {
        KEYS.iter().filter(|key| !DECODER_ONLY || DECODE_KEYS.contains(&key.name))
    }

    fn argument(key: &'static Key) -> Arg {
        let choices = if key.name == "decoder" { format!(": {}", Kind::names().join(", ")) } else { String::new() };
        let default = key.default.map_or_else(String::new, |default| format!(" [default: {default}]"));
        let heading =
            if DECODER_ONLY { "Overriding the file" } else { "Spec keys (a list 36,40 or a range 36..60:4 sweeps)" };
        Arg::new(key.name)
            .long(key.flag().split_off(2))
            .aliases(key.name.contains('_').then_some(key.name))
            .short(key.name.parse::<char>().ok())
            .value_name(key.name.to_uppercase())
            .allow_negative_numbers(true)
            .help(format!("{}{choices}{default}", key.help))
            .help_heading(heading)
    }
}

impl<const DECODER_ONLY: bool> Args for KeyFlags<DECODER_ONLY> {
    fn augment_args(command: Command) -> Command {
        command.args(Self::keys().map(Self::argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const DECODER_ONLY: bool> FromArgMatches for KeyFlags<DECODER_ONLY> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(Self::keys().filter_map(|key| Some((key, matches.get_one::<String>(key.name)?.clone()))).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

/// How trials are run. None of it changes a result.
#[derive(Args)]
pub struct EngineArgs {
    /// Worker threads [default: the CPUs that this process or its Slurm job was given]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=MAX_THREADS))]
    threads: Option<usize>,
    #[command(flatten)]
    backend: BackendArg,
    /// Show no progress and no hints; warnings and results still appear
    #[arg(long)]
    pub quiet: bool,
}

impl EngineArgs {
    pub fn engine(&self) -> Result<Engine> {
        let threads = self.threads.unwrap_or_else(Engine::default_threads);
        let refuse_threads = |error| BadInput(format!("cannot start {threads} threads: {error}; lower --threads"));
        Ok(Engine::new(threads, self.backend.choose()?).map_err(refuse_threads)?)
    }
}

#[derive(Args)]
pub struct BackendArg {
    /// The instruction set; all give the same results
    #[arg(long, default_value = "auto", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(["auto"].into_iter().chain(Backend::NAMES)))]
    backend: String,
}

impl BackendArg {
    pub fn choose(&self) -> Result<Backend> {
        let name = self.backend.to_lowercase();
        match Backend::available().filter(|backend| name == "auto" || name == backend.to_string()).last() {
            Some(backend) => Ok(backend),
            None => refuse!("--backend {name} does not run on this CPU; use --backend {}", Backend::best()),
        }
    }
}

#[derive(Args)]
pub struct FormatArg {
    /// How to print the results
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub format: Format,
}

/// A probability strictly between 0 and 1.
pub fn open_rate(text: &str) -> Result<f64, &'static str> {
    parse_rate(text)
        .filter(|rate| (1e-100..1.0).contains(rate))
        .ok_or("write a number above 0 and below 1, such as 0.999 or 0.1%")
}
