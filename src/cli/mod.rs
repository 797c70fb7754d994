//! The command line: a file for each command, with arguments in and text out.

mod console;
mod hints;
mod key_flags;
mod options;
mod picking;
mod progress;
mod question;
mod reach;
mod signals;
mod simulate;
mod story;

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

use clap::{CommandFactory, Parser, Subcommand};

use crate::error::{BadInput, Failed};
use crate::program::end_programs;
use signals::{Interrupted, Signals};

/// Simulates decoders of LRPC (low rank parity check) codes, and reports their decoding failure rate (DFR).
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
or written, or a program of yours misbehaved. After a signal it saves, and dies of that signal."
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

/// Runs the `lrpc-sim` command on the arguments of this process.
#[doc(hidden)]
pub fn run_command_line() -> ExitCode {
    let signals = Signals::install();
    let result = signals.as_ref().map_err(|error| anyhow::anyhow!("cannot handle signals: {error}")).and_then(execute);
    let status = result.map_or_else(complain, |()| 0);
    end_programs();
    signals.iter().for_each(Signals::die_if_noted);
    ExitCode::from(status)
}

/// Tells the user of an error, and gives the exit status for it.
fn complain(error: anyhow::Error) -> u8 {
    let (status, label) = match () {
        _ if error.is::<Interrupted>() => (130, "stopped"),
        _ if error.is::<Failed>() => (1, "failed"),
        _ if error.is::<BadInput>() => (2, "error"),
        _ => (3, "error"),
    };
    console::tell(&format!("{label}: {error:#}"));
    status
}

fn execute(signals: &Signals) -> anyhow::Result<()> {
    hints::check_lists(&std::env::args_os().map(|word| word.to_string_lossy().into()).collect::<Vec<_>>())?;
    match Cli::try_parse().map_err(hints::explain)?.command {
        Command::Run(args) => run::execute(args, signals),
        Command::Check(args) => check::execute(args, signals),
        Command::Threshold(args) => threshold::execute(args, signals),
        Command::Report(args) => report::execute(args),
        Command::Plot(args) => plot::execute(args),
        Command::Merge(args) => merge::execute(args),
        Command::Replay(args) => replay::execute(args),
        Command::Decode(args) => decode::execute(args),
        Command::Example(args) => example::execute(args),
        Command::Completions(args) => completions::execute(args, Cli::command()),
    }
}
