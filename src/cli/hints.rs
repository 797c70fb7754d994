//! What to type, for a command line that other tools would have taken.

use std::path::Path;

use anyhow::Result;
use clap::error::{ContextKind, ErrorKind};

use crate::error::{BadInput, excerpt, refuse};
use crate::spec::{Draft, KEYS, advice_by_meaning};

/// Adds advice to an error of the command line. For a flag that other tools have, the nearest spelling here would often
/// mean something else.
pub fn explain(mut error: clap::Error) -> BadInput {
    let flag = error
        .get(ContextKind::InvalidArg)
        .filter(|_| error.kind() == ErrorKind::UnknownArgument)
        .map(ToString::to_string);
    if let Some((flag, advice)) = flag.as_deref().and_then(|flag| Some((flag, advice_by_meaning(flag)?))) {
        return BadInput(format!("the flag {flag} is unknown; {advice}"));
    }
    // A flag of one letter is near to every word that has the letter.
    if error.get(ContextKind::SuggestedArg).is_some_and(|suggested| suggested.to_string().len() <= "--m".len()) {
        error.remove(ContextKind::SuggestedArg);
    }
    error.exit()
}

/// Refuses `-m 20 22`, whose second value would be taken for a file.
pub fn check_lists(words: &[String]) -> Result<()> {
    let defaults = Draft::new(&[]);
    for (index, word) in words.iter().enumerate() {
        let Some(key) = KEYS.iter().find(|key| key.sweeps() && [key.flag(), key.shortest_flag()].contains(word)) else {
            continue;
        };
        let bare = |word: &String| word.trim_matches([',', '[', ']']).to_string();
        let is_value = |word: &&String| {
            let first = bare(word).split([',', '.']).next().map(String::from).unwrap_or_default();
            key.name != "modulus" && key.set(&mut defaults.clone(), &first).is_ok() && !Path::new(word).exists()
        };
        let Some((first, later)) = words[index + 1..].split_first() else { continue };
        let more: Vec<_> = later.iter().take_while(is_value).map(bare).collect();
        if !more.is_empty() {
            let list = excerpt(&format!("{},{}", bare(first), more.join(",")));
            refuse!("{word} takes one word, with commas between its values; write {word} {list}");
        }
    }
    Ok(())
}

/// Advice for a spec file that is missing: a file with nearly that name, or the bundled config.
pub fn about_missing_spec(path: &Path) -> Option<String> {
    let stem = path.file_stem()?.to_string_lossy();
    let in_configs = Path::new("configs").join(path.file_name()?);
    let mut near = [path, &in_configs]
        .into_iter()
        .flat_map(|path| [path.into(), path.with_extension("toml"), path.with_extension("json")]);
    let found = near.find(|path| path.is_file()).map(|path| format!("did you mean {}?", path.display()));
    let bundled = super::example::has_config(&stem)
        .then(|| format!("`lrpc-sim example {stem} > {stem}.toml` writes the bundled one"));
    match (found, bundled) {
        (Some(found), Some(bundled)) => Some(format!("{found} Or {bundled}")),
        (found, bundled) => found.or(bundled),
    }
}
