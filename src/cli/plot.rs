use std::path::PathBuf;

use anyhow::Result;

use super::console;
use crate::error::refuse;
use crate::results::{NUMERIC_KEYS, Report, YAxis, plot};

/// Draw stored results as SVG
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim plot results/decoders --out decoders.svg
  lrpc-sim plot results/table1 results/draws --x m --y success --out rates.svg")]
pub struct Args {
    /// Results folders
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The file to write, or - for standard output
    #[arg(long, value_name = "FILE.svg")]
    out: PathBuf,
    /// The key along the x axis [default: the one that takes the most values]
    #[arg(long, value_name = "KEY", value_parser = NUMERIC_KEYS)]
    x: Option<String>,
    /// The rate along the y axis
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    y: YAxis,
}

pub fn execute(args: Args) -> Result<()> {
    if args.out.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("svg")) {
        refuse!(
            "--out {} would hold SVG; end its name in .svg, and convert it with a tool such as rsvg-convert",
            args.out.display()
        );
    }
    let svg = plot(&Report::load(&args.folders)?, args.x.as_deref(), args.y)?;
    console::write_file(&args.out, &svg)
}
