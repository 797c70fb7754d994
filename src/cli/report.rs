//! The command `report`.

use std::path::PathBuf;

use anyhow::Result;

use super::console;
use super::options::StyleArgs;
use crate::error::refuse;
use crate::report::Results;
use crate::store::{StoredResults, holds_search, load_report, load_search};

/// Print the stored results of runs, or of a search
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim report results/table1
  lrpc-sim report results/rollo --details
  lrpc-sim report results/decoders --pivot decoder
  lrpc-sim report results/rollo --columns label,m,k,key_bits,failure --format tabular > rollo.tex")]
pub struct Args {
    /// Results folders
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// Put the values of this key across the top, with the rates or the --columns in the cells
    #[arg(long, value_name = "KEY")]
    pivot: Option<String>,
    #[command(flatten)]
    style: StyleArgs,
}

pub fn execute(args: Args) -> Result<()> {
    let results = load(&args.folders)?;
    let mut style = args.style.style();
    style.check_columns(results.as_ref(), true)?;
    if let Some(name) = &args.pivot {
        style = style.with_pivot(name, results.as_ref())?;
    }
    console::present(&style.render(results.as_ref()))
}

fn load(folders: &[PathBuf]) -> Result<Box<dyn Results>> {
    let Some(search) = folders.iter().find(|folder| holds_search(folder)) else {
        return Ok(Box::new(load_report(folders)?));
    };
    if folders.len() > 1 {
        refuse!("{} holds a search, whose rows go with no others; report it by itself", search.display());
    }
    Ok(match load_search(search)? {
        StoredResults::Findings(findings) => findings,
        StoredResults::Table(table) => Box::new(table),
    })
}
