use std::path::PathBuf;

use anyhow::Result;

use super::console;
use super::options::FormatArg;
use crate::results::Report;

/// Print stored results
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim report results/table1
  lrpc-sim report results/table1 --format latex > table1.tex")]
pub struct Args {
    /// Results folders
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    #[command(flatten)]
    format: FormatArg,
}

pub fn execute(args: Args) -> Result<()> {
    console::print(&Report::load(&args.folders)?.render(args.format.format))
}
