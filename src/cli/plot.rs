use std::path::PathBuf;

use anyhow::Result;
use clap::builder::PossibleValuesParser;

use super::console;
use crate::error::refuse;
use crate::number::counted;
use crate::plot::{Choices, YAxis, plot, x_axes};
use crate::store::load_report;

/// Draw stored results as SVG or pgfplots
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim plot results/decoders --out decoders.svg
  lrpc-sim plot results/table1 results/draws --x m --y success --out rates.svg
  lrpc-sim plot results/decoders --title 'Six decoders' --out decoders.tex")]
pub struct Args {
    /// Results folders
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The file to write, FILE.svg or FILE.tex, or - for SVG on standard output
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The key along the x axis [default: the one that takes the most values]
    #[arg(long, value_name = "KEY", value_parser = PossibleValuesParser::new(x_axes()))]
    x: Option<String>,
    /// The rate along the y axis
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    y: YAxis,
    /// Also draw q^(-(d-1)(m-rd-r)) / (q-1), which ROLLO gives for `basic` at codimension 0
    #[arg(long)]
    rollo_formula: bool,
    /// In place of the name of the run
    #[arg(long)]
    title: Option<String>,
}

pub fn execute(args: Args) -> Result<()> {
    let is_latex = match args.out.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        None | Some("svg") => false,
        Some("tex" | "tikz" | "pgf") => true,
        Some(_) => refuse!(
            "--out {} is no format of a plot; end its name in .svg or .tex, and convert that with rsvg-convert or pdflatex",
            args.out.display()
        ),
    };
    let choices = Choices {
        x: args.x.as_deref(),
        y: args.y,
        with_rollo_formula: args.rollo_formula,
        title: args.title.as_deref(),
    };
    let plot = plot(&load_report(&args.folders)?, choices)?;
    plot.omissions.iter().for_each(|omission| console::notice(&format!("the plot {omission}")));
    let text = if is_latex { plot.figure.pgfplots() } else { plot.figure.svg() };
    console::write_file(&args.out, &mut |file| Ok(file.write_all(text.as_bytes())?))?;
    let (lines, x) = (counted(plot.figure.series.len() as u64, "line"), &plot.figure.x_label);
    console::notice(&format!("drew {lines} over {x}"));
    Ok(())
}
