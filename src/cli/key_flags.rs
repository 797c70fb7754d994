//! A flag for each key of a spec.

use std::marker::PhantomData;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use super::console;
use crate::decoder::Kind;
use crate::error::excerpt;
use crate::spec::{DECODE_KEYS, Flag, KEYS, Key, Role};

/// Which keys a command takes, and for what.
pub trait Purpose {
    const HEADING: &str;
    const SHOWS_DEFAULTS: bool = false;
    fn takes(key: &Key) -> bool;
}

pub struct ForSpec;
pub struct ForInstance;
pub struct ForPicking;

impl Purpose for ForSpec {
    const HEADING: &str = "Spec keys (a list 36,40 or a range 36..60:4 sweeps)";
    const SHOWS_DEFAULTS: bool = true;

    fn takes(_: &Key) -> bool {
        true
    }
}

impl Purpose for ForInstance {
    const HEADING: &str = "Overriding the file";

    fn takes(key: &Key) -> bool {
        DECODE_KEYS.contains(&key.name)
    }
}

impl Purpose for ForPicking {
    const HEADING: &str = "Picking the point by its values";

    fn takes(key: &Key) -> bool {
        matches!(key.role, Role::Point(_) | Role::Seed(_)) || key.name == "label"
    }
}

pub struct KeyFlags<P> {
    /// Each flag with every value that it was given.
    given: Vec<(&'static Key, Vec<String>)>,
    purpose: PhantomData<P>,
}

impl<P> KeyFlags<P> {
    /// The flags that were given. The last of a repeated flag counts, so that a script can override its own defaults.
    pub fn flags(&self) -> Vec<Flag> {
        let last = |(key, values): &(&'static Key, Vec<String>)| {
            let last = values.last()?;
            if values.iter().any(|value| value != last) {
                let advice = if key.sweeps() {
                    format!("; to sweep, write {} {}", key.flag(), excerpt(&values.join(",")))
                } else {
                    String::new()
                };
                console::notice(&format!(
                    "{} is given more than once, and only the last, {}, counts{advice}",
                    key.flag(),
                    excerpt(last)
                ));
            }
            Some((*key, last.clone()))
        };
        self.given.iter().filter_map(last).collect()
    }
}

fn argument(key: &'static Key, heading: &'static str, shows_default: bool) -> Arg {
    let with_alias =
        |kind: &Kind| kind.about().alias.map_or_else(|| kind.to_string(), |alias| format!("{kind} (or {alias})"));
    let choices = if key.name == "decoder" {
        format!(": {}", Kind::BUILT_IN.iter().map(with_alias).collect::<Vec<_>>().join(", "))
    } else {
        String::new()
    };
    let default =
        key.default.filter(|_| shows_default).map_or_else(String::new, |default| format!(" [default: {default}]"));
    Arg::new(key.name)
        .long(key.flag().split_off(2))
        .aliases(key.name.contains('_').then_some(key.name))
        .short(key.name.parse::<char>().ok())
        .value_name(key.name.to_uppercase())
        .action(ArgAction::Append)
        .allow_negative_numbers(true)
        .help(format!("{}{choices}{default}", key.help))
        .help_heading(heading)
}

impl<P: Purpose> Args for KeyFlags<P> {
    fn augment_args(command: Command) -> Command {
        command.args(KEYS.iter().filter(|key| P::takes(key)).map(|key| argument(key, P::HEADING, P::SHOWS_DEFAULTS)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<P: Purpose> FromArgMatches for KeyFlags<P> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let values = |key: &'static Key| Some((key, matches.get_many::<String>(key.name)?.cloned().collect()));
        Ok(Self { given: KEYS.iter().filter(|key| P::takes(key)).filter_map(values).collect(), purpose: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
