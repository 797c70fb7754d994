use std::path::PathBuf;

use anyhow::Result;

use super::console;
use super::options::StyleArgs;
use crate::error::{excerpt, refuse};
use crate::keyword::{advice, normalize};
use crate::report::Format;
use crate::store::load_report;

/// Print stored results
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim report results/table1
  lrpc-sim report results/rollo --details
  lrpc-sim report results/decoders --pivot decoder
  lrpc-sim report results/table1 --format latex > table1.tex")]
pub struct Args {
    /// Results folders
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Put the values of this key across the top, with the rates in the cells
    #[arg(long, value_name = "KEY")]
    pivot: Option<String>,
    #[command(flatten)]
    style: StyleArgs,
}

pub fn execute(args: Args) -> Result<()> {
    let (report, mut style) = (load_report(&args.folders)?, args.style.style());
    if let Some(name) = &args.pivot {
        if matches!(style.format, Format::Csv | Format::Json) {
            refuse!(
                "--pivot is for people, and CSV and JSON keep their columns; use --format table, markdown or latex"
            );
        }
        let keys = report.pivot_keys();
        style.pivot = keys.iter().copied().find(|key| normalize(key) == normalize(name));
        if style.pivot.is_none() {
            let fix = if keys.is_empty() { "sweep it in a run".into() } else { advice(name, &keys) };
            refuse!("--pivot {} is no key that varies in these results; {fix}", excerpt(name));
        }
    }
    console::present(&report.render(style))
}
