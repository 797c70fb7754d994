//! The command `completions`.

use anyhow::Result;
use clap_complete::Shell;

use super::console;

/// Print the completions for a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim completions bash > ~/.local/share/bash-completion/completions/lrpc-sim
  lrpc-sim completions fish > ~/.config/fish/completions/lrpc-sim.fish")]
pub struct Args {
    /// The shell
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub fn execute(args: Args, mut command: clap::Command) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "lrpc-sim", &mut script);
    console::print(&String::from_utf8_lossy(&script))
}
