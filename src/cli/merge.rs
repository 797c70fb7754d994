//! The command `merge`.

use std::path::PathBuf;

use anyhow::Result;

use super::console;
use super::options::StyleArgs;
use crate::store::{load_report, merge};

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
    style: StyleArgs,
    /// Show no hints; warnings and results still appear
    #[arg(long)]
    quiet: bool,
}

pub fn execute(args: Args) -> Result<()> {
    let style = args.style.style();
    if !style.columns.is_empty() {
        style.check_columns(&load_report(&args.folders[..1])?, true)?;
    }
    console::present(&style.render(&merge(&args.folders, &args.out, console::notice)?))?;
    if !args.quiet {
        console::tell(&format!("\nResults are in {}.", args.out.display()));
    }
    Ok(())
}
