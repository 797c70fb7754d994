use std::path::PathBuf;

use anyhow::Result;

use super::options::{BackendArg, KeyFlags};
use super::{Failed, console};
use crate::algebra::StreamKey;
use crate::number::parse_whole;
use crate::simulation::Answer;
use crate::spec::{MAX_INSTANCE_BYTES, Source, read_instance};

/// Decode an instance of your own, and print the verified answer as JSON
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim decode trial.json
  lrpc-sim decode trial.json --decoder completion")]
pub struct Args {
    /// A JSON instance, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    keys: KeyFlags<true>,
    /// Seed of the decoder's random choices; another may succeed where one failed
    #[arg(long, value_parser = parse_whole)]
    seed: Option<u64>,
    #[command(flatten)]
    backend: BackendArg,
}

pub fn execute(args: Args) -> Result<()> {
    let source = Source::read(&args.file, MAX_INSTANCE_BYTES)?;
    let mut file = read_instance(&source, &args.keys.0)?;
    file.given.choices = args.seed.map(StreamKey::numbered).or(file.given.choices);
    let answer = file.given.decode(args.backend.choose()?).map_err(|invalid| file.locate(invalid))?;
    console::print(&(serde_json::to_string_pretty(&answer)? + "\n"))?;
    match answer {
        Answer::Success { .. } => Ok(()),
        Answer::Failure { reason } => Err(Failed(reason).into()),
    }
}
