//! The command `example`.

use anyhow::Result;

use super::console;
use crate::error::{excerpt, refuse};
use crate::keyword::{advice, normalize};

macro_rules! bundle {
    ($($folder:literal: [$($name:literal),+] $ending:literal),+) => {
        &[$($(($name, include_str!(concat!("../../", $folder, "/", $name, $ending)))),+),+]
    };
}

/// The bundled files by name. The first line of each is a comment with its title.
const EXAMPLES: &[(&str, &str)] = bundle! {
    "configs": [
        "table1", "decoders", "draws", "ternary", "thresholds", "table1-continued", "rollo", "rollo-simulated", "rollo-formula",
        "rollo-2019", "blockwise-rollo", "syndromes", "bounded-degree", "shortest-code", "smallest-key", "kem"
    ] ".toml",
    "examples": ["decoder.py", "decoder.c", "sage_decoder.py", "security.py"] ""
};

/// List the bundled configs and example programs, or print one
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  lrpc-sim example
  lrpc-sim example table1 > table1.toml
  lrpc-sim example draws | lrpc-sim run -
  lrpc-sim example decoder.py > mine.py")]
pub struct Args {
    /// The one to print
    name: Option<String>,
}

pub fn has_config(name: &str) -> bool {
    EXAMPLES.iter().any(|(known, _)| *known == name)
}

pub fn execute(args: Args) -> Result<()> {
    let Some(name) = args.name else {
        let title = |text: &'static str| text.lines().next().unwrap_or_default().trim_start_matches(['#', '/', ' ']);
        return console::print(
            &EXAMPLES.iter().map(|(name, text)| format!("{name:<17} {}\n", title(text))).collect::<String>(),
        );
    };
    let wanted = match normalize(&name).trim_end_matches(".toml") {
        "c" => "decoder.c".into(),
        "security" => "security.py".into(),
        "python" => "decoder.py".into(),
        "sage" | "sagemath" => "sage_decoder.py".into(),
        other => other.to_string(),
    };
    match EXAMPLES.iter().find(|(known, _)| normalize(known) == normalize(&wanted)) {
        Some((_, text)) => console::print(text),
        None => {
            let names: Vec<_> = EXAMPLES.iter().map(|(name, _)| *name).collect();
            refuse!("the example `{}` is unknown; {}", excerpt(&name), advice(&name, &names))
        }
    }
}
