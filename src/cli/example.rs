use anyhow::Result;

use super::console;
use crate::error::{excerpt, refuse};
use crate::keyword::{advice, normalize};

macro_rules! bundle {
    ($($name:literal),+) => { &[$(($name, include_str!(concat!("../../configs/", $name, ".toml")))),+] };
}

/// Each config starts with two comment lines, the first of which is its title.
const CONFIGS: &[(&str, &str)] =
    bundle!["table1", "decoders", "draws", "ternary", "rollo-simulated", "rollo", "thresholds"];

/// List the bundled configs, or print one
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim example
  lrpc-sim example table1 > table1.toml
  lrpc-sim example draws | lrpc-sim run -")]
pub struct Args {
    /// The config to print
    name: Option<String>,
}

pub fn execute(args: Args) -> Result<()> {
    let Some(name) = args.name else {
        let title = |text: &'static str| text.lines().next().unwrap_or_default().trim_start_matches("# ");
        return console::print(
            &CONFIGS.iter().map(|(name, text)| format!("{name:<16} {}\n", title(text))).collect::<String>(),
        );
    };
    match CONFIGS.iter().find(|(known, _)| *known == normalize(&name).trim_end_matches(".toml")) {
        Some((_, text)) => console::print(text),
        None => {
            let names: Vec<_> = CONFIGS.iter().map(|(name, _)| *name).collect();
            refuse!("the example `{}` is unknown; {}", excerpt(&name), advice(&name, &names))
        }
    }
}
