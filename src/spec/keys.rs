//! Every key of a spec: its name, its default, its help and its meaning. Files and flags both come here.

use std::str::FromStr;

use crate::algebra::{MAX_Q, max_degree};
use crate::code::Sampler;
use crate::decoder::{Kind, Options};
use crate::keyword::normalize;
use crate::number::parse_whole;
use crate::simulation::{Estimator, MAX_D, MAX_N, MAX_TRIALS, Record, Recover};
use crate::stats::Expectation;

pub struct Key {
    pub name: &'static str,
    pub help: &'static str,
    /// Without one, the key may be left out, or set to `none`.
    pub default: Option<&'static str>,
    pub role: Role,
    /// Sets the key to one value, or says what is wrong with it, in words that follow "`key = value` …".
    pub apply: fn(&mut Draft, &str) -> Result<(), String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Shapes a point, and sweeps by list or range.
    Number,
    /// Shapes a point, and sweeps by list.
    Word,
    /// Sweeps like a number, but leaves the point the same.
    Seed,
    /// Takes one value.
    Single,
}

/// The values of one combination, as far as they are set.
#[derive(Clone, Default)]
pub struct Draft {
    pub q: Option<usize>,
    pub m: Option<usize>,
    pub n: Option<usize>,
    pub k: Option<usize>,
    pub r: Option<usize>,
    pub d: Option<usize>,
    pub c: Option<usize>,
    pub decoder: Option<Kind>,
    pub options: Options,
    pub recover: Option<Recover>,
    pub sampler: Option<Sampler>,
    pub estimator: Option<Estimator>,
    pub trials: Option<u64>,
    pub max_failures: Option<u64>,
    pub seed: Option<u64>,
    pub record: Option<Record>,
    pub expect: Option<Expectation>,
    pub name: Option<String>,
}

macro_rules! keys {
    ($($name:ident $(in $group:ident)?: $role:ident, $default:expr, $parse:expr, $help:literal;)+) => {
        pub static KEYS: &[Key] = &[$(Key {
            name: stringify!($name),
            help: $help,
            default: $default,
            role: Role::$role,
            apply: |draft, text| {
                draft$(.$group)?.$name = Some($parse(text)?);
                Ok(())
            },
        }),+];
    };
}

// In a sweep, the later keys change faster.
keys! {
    q: Number, Some("2"), whole(2, MAX_Q), "Size of the base field, a prime power";
    m: Number, None, whole(1, max_degree(2)), "Extension degree";
    n: Number, None, whole(1, MAX_N), "Code length [default with c: rd - c + k]";
    k: Number, Some("1"), whole(1, MAX_N - 1), "Code dimension";
    r: Number, None, whole(1, max_degree(2)), "Rank of the error";
    d: Number, None, whole(1, MAX_D), "Dual rank weight: the dimension of the support of H";
    c: Number, None, whole(0, max_degree(2)), "Codimension of the syndrome space in A·E. Give c, n or both";
    decoder: Word, Some("intersection"), word, "The algorithm";
    t in options: Number, None, whole(1, Options::MAX_T), "Elements drawn in a round of intersection [default: the paper's formula]";
    draw in options: Word, None, word, "How intersection draws them: distinct (the default), replacement or independent";
    filter in options: Word, None, switch, "Whether the multiset decoders remove outliers: true (the default) or false";
    max_steps in options: Number, None, whole(1, Options::MAX_STEPS), "Steps after which a decoder gives up [default: by decoder]";
    recover: Word, Some("support"), word, "How far to decode: support or error";
    sampler: Word, Some("code"), word, "How to draw instances: code or syndrome";
    estimator: Word, Some("plain"), word, "plain, or stratified for failures too rare to count";
    seed: Seed, Some("0"), whole(0, u64::MAX), "Seed of the random streams";
    trials: Single, Some("1000"), whole(1, MAX_TRIALS), "Trials for each point, such as 1e6";
    max_failures: Single, None, whole(1, MAX_TRIALS), "End a point at the trial that brings this many failures";
    record: Single, Some("all"), word, "Which trials go into trials.csv: all, failures or none";
    expect: Single, None, word, "A published count 999/1000, a true success rate 0.2888, or a floor '>= 0.99'";
    name: Single, None, title, "Names the results folder [default: the spec's stem, else run]";
}

impl Key {
    pub fn find(name: &str) -> Option<&'static Self> {
        let name = normalize(name).replace('-', "_");
        KEYS.iter().find(|key| key.name == name)
    }

    /// Such as `--max-steps`.
    pub fn flag(&self) -> String {
        format!("--{}", self.name.replace('_', "-"))
    }

    pub fn shapes_point(&self) -> bool {
        matches!(self.role, Role::Number | Role::Word)
    }
}

fn whole<T: TryFrom<u64> + PartialOrd + std::fmt::Display>(least: T, most: T) -> impl Fn(&str) -> Result<T, String> {
    move |text| {
        let value = T::try_from(parse_whole(text)?).ok().filter(|value| (&least..=&most).contains(&value));
        value.ok_or_else(|| format!("is out of range; use {least} to {most}"))
    }
}

fn word<T: FromStr<Err = String>>(text: &str) -> Result<T, String> {
    text.parse()
}

fn switch(text: &str) -> Result<bool, String> {
    match normalize(text).as_str() {
        "true" | "yes" | "on" | "1" => Ok(true),
        "false" | "no" | "off" | "0" => Ok(false),
        _ => Err("is neither true nor false; write one of them".into()),
    }
}

fn title(text: &str) -> Result<String, String> {
    match text.trim() {
        "" => Err("is empty; write a name, or leave the key out".into()),
        name if name.contains(char::REPLACEMENT_CHARACTER) => {
            Err("is in an unknown encoding; save the file as UTF-8".into())
        }
        name => Ok(name.into()),
    }
}
