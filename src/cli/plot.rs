//! The command `plot`.

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::PossibleValuesParser;

use super::console;
use super::options::parse_target;
use crate::error::refuse;
use crate::number::counted;
use crate::plot::{Choices, XAxis, YAxis, plot};
use crate::stats::Rate;
use crate::store::load_report;

/// Draw stored results as SVG or pgfplots
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim plot results/decoders --out decoders.svg
  lrpc-sim plot results/table1 results/draws --x m --y success --out rates.svg
  lrpc-sim plot results/decoders --target 'failure <= 1e-3' --bare --out decoders.tex")]
pub struct Args {
    /// Results folders
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The file to write, FILE.svg or FILE.tex, or - for SVG on standard output
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// The key along the x axis [default: the one that takes the most values]
    #[arg(long, value_name = "KEY", value_parser = PossibleValuesParser::new(XAxis::all().map(XAxis::name)))]
    x: Option<String>,
    /// The rate along the y axis
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    y: YAxis,
    /// Also draw q^(-(d-1)(m-rd-r)) / (q-1), which ROLLO gives for `basic` at codimension 0
    #[arg(long)]
    rollo_formula: bool,
    /// Draw a level line at a success rate such as 0.999, or at 'failure <= 2^-128'
    #[arg(long, value_name = "RATE", value_parser = level)]
    target: Option<Rate>,
    /// The title, in place of the name of the run
    #[arg(long, conflicts_with = "bare")]
    title: Option<String>,
    /// Leave out the title, the subtitle and the notes, for a figure with a caption of your own
    #[arg(long)]
    bare: bool,
}

/// A target as `threshold` takes it. A line needs no relation, so a bare `2^-128` will do too.
fn level(text: &str) -> Result<Rate, String> {
    let is_drawable = |rate: &Rate| rate.failure.log2().is_finite();
    parse_target(text).or_else(|problem| Rate::of_unnamed_failure(text).filter(is_drawable).ok_or(problem))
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
        x: XAxis::all().find(|axis| Some(axis.name()) == args.x.as_deref()),
        target: args.target.as_ref().map(|target| target.failure),
        is_bare: args.bare,
        y: args.y,
        with_rollo_formula: args.rollo_formula,
        title: args.title.as_deref(),
    };
    let report = load_report(&args.folders)?;
    let plot = plot(&report, choices)?;
    if let Some(doubt) = args.target.as_ref().and_then(|target| target.doubt("--target", "<=")) {
        console::warn(&doubt);
    }
    if args.bare && report.is_partial() {
        console::warn("the results are partial, which a bare figure does not say");
    }
    plot.omissions.iter().for_each(|omission| console::notice(&format!("the plot {omission}")));
    let text = if is_latex { plot.figure.pgfplots() } else { plot.figure.svg() };
    console::write_file(&args.out, &mut |file| Ok(file.write_all(text.as_bytes())?))?;
    let lines = counted(plot.figure.series.len() as u64, "line");
    let x = &plot.figure.x_label;
    console::notice(&format!("drew {lines} over {x}"));
    Ok(())
}
