use std::path::PathBuf;

use anyhow::Result;
use clap::builder::PossibleValuesParser;

use super::console;
use crate::error::refuse;
use crate::experiment::PointKey;
use crate::plot::{Choices, YAxis, numeric_keys, plot};
use crate::store::load_report;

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
    #[arg(long, value_name = "KEY", value_parser = PossibleValuesParser::new(numeric_keys().map(|key| key.name)))]
    x: Option<String>,
    /// The rate along the y axis
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    y: YAxis,
    /// Also draw q^(-(d-1)(m-rd-r)) / (q-1), which ROLLO gives for `basic` at codimension 0
    #[arg(long)]
    rollo_formula: bool,
}

pub fn execute(args: Args) -> Result<()> {
    if args.out.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("svg")) {
        refuse!(
            "--out {} would hold SVG; end its name in .svg, and convert it with a tool such as rsvg-convert",
            args.out.display()
        );
    }
    let choices =
        Choices { x: args.x.as_deref().and_then(PointKey::named), y: args.y, with_rollo_formula: args.rollo_formula };
    let plot = plot(&load_report(&args.folders)?, choices)?;
    plot.omissions.iter().for_each(|omission| console::notice(&format!("the plot {omission}")));
    console::write_file(&args.out, &mut |file| Ok(file.write_all(plot.svg.as_bytes())?))
}
