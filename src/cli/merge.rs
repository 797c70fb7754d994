use std::path::PathBuf;

use anyhow::Result;

use super::console;
use super::options::FormatArg;
use crate::results::merge;

/// Join shards, or the runs of a shell sweep, into one results folder
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim merge results/table1_shard-* --out results/table1
  lrpc-sim merge results/table1_m-* --out results/sweep")]
pub struct Args {
    /// Finished results folders, in any order
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder to write
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    format: FormatArg,
    /// Show no hints; warnings and results still appear
    #[arg(long)]
    quiet: bool,
}

pub fn execute(args: Args) -> Result<()> {
    console::print(&merge(&args.folders, &args.out, &console::notice)?.render(args.format.format))?;
    if !args.quiet {
        console::tell(&format!("\nResults are in {}.", args.out.display()));
    }
    Ok(())
}
