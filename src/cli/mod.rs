//! The command line: a file for each command, with arguments in and text out.

mod console;
mod options;
mod signals;
mod simulate;

mod check;
mod completions;
mod decode;
mod example;
mod merge;
mod plot;
mod replay;
mod report;
mod run;
mod threshold;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::error::BadInput;
use signals::{Interrupted, Signals};

/// Simulates decoders of LRPC (low rank parity check) codes, and reports how often they succeed.
#[derive(Parser)]
#[command(
    name = "lrpc-sim",
    version,
    args_override_self = true,
    max_term_width = 100,
    after_help = "\
Examples:
  lrpc-sim example table1 > table1.toml
  lrpc-sim run table1.toml
  lrpc-sim run --m 36..44 -r 5 -d 5 -c 1 -t 4

Exit status: 0 done; 1 a check or a decoding failed; 2 bad input; 3 a file could not be read back
or written; 130 or 143 after SIGINT or SIGTERM."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Args),
    Check(check::Args),
    Threshold(threshold::Args),
    Report(report::Args),
    Plot(plot::Args),
    Merge(merge::Args),
    Replay(replay::Args),
    Decode(decode::Args),
    Example(example::Args),
    Completions(completions::Args),
}

/// A check or a decoding that ran, and whose answer is no.
#[derive(Debug)]
struct Failed(String);

impl std::fmt::Display for Failed {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Failed {}

/// Runs the `lrpc-sim` command on the arguments of this process.
#[doc(hidden)]
pub fn run_command_line() -> ExitCode {
    let Err(error) = execute(Cli::parse().command) else { return ExitCode::SUCCESS };
    let (status, label) = match error.downcast_ref::<Interrupted>() {
        Some(interrupted) => (interrupted.status, "stopped"),
        None if error.is::<Failed>() => (1, "failed"),
        None if error.is::<BadInput>() => (2, "error"),
        None => (3, "error"),
    };
    console::tell(&format!("{label}: {error:#}"));
    ExitCode::from(status)
}

fn execute(command: Command) -> anyhow::Result<()> {
    let signals = Signals::install()?;
    match command {
        Command::Run(args) => run::execute(args, &signals),
        Command::Check(args) => check::execute(args, &signals),
        Command::Threshold(args) => threshold::execute(args),
        Command::Report(args) => report::execute(args),
        Command::Plot(args) => plot::execute(args),
        Command::Merge(args) => merge::execute(args),
        Command::Replay(args) => replay::execute(args),
        Command::Decode(args) => decode::execute(args),
        Command::Example(args) => example::execute(args),
        Command::Completions(args) => completions::execute(args),
    }
}
