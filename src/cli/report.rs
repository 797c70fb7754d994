use std::path::PathBuf;

use anyhow::Result;

use super::console;
use super::options::StyleArgs;
use crate::store::load_report;

/// Print stored results
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim report results/table1
  lrpc-sim report results/rollo --details
  lrpc-sim report results/table1 --format latex > table1.tex")]
pub struct Args {
    /// Results folders
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    #[command(flatten)]
    style: StyleArgs,
}

pub fn execute(args: Args) -> Result<()> {
    console::present(&load_report(&args.folders)?.render(args.style.style()))
}
