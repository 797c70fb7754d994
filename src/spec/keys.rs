//! Every key of a spec: those that shape a point, and those of its job. Files, flags and `run.json` all come here.

use std::sync::LazyLock;

use crate::experiment::{DerivedKeys, Invalid, Job, MAX_TRIALS, Point, PointKey, Record, Request};
use crate::keyword::normalize;
use crate::number::parse_between;
use crate::stats::{Expectation, Rate};

/// The longest label with which a table still fits a page.
pub const MAX_LABEL_LETTERS: usize = 60;

pub struct Key {
    pub name: &'static str,
    pub help: &'static str,
    /// The default value as text. A key without one may be left out, or set to `none`.
    pub default: Option<&'static str>,
    pub role: Role,
}

type Setter = fn(&mut Draft, &str) -> Result<(), String>;

#[derive(Clone, Copy)]
pub enum Role {
    Point(PointKey),
    /// Sweeps like a number, but leaves the point the same.
    Seed(Setter),
    /// Takes one value.
    Single(Setter),
}

macro_rules! job_keys {
    (|$text:ident| $($name:ident: $type:ty, $role:ident, default: $default:expr, $help:literal, $parse:expr;)+) => {
        /// The values of one combination, as far as they are set.
        #[derive(Clone, Default)]
        pub struct Draft {
            pub request: Request,
            $(pub $name: Option<$type>,)+
        }

        /// Every key, in the order of a sweep: the later keys change faster.
        pub static KEYS: LazyLock<Vec<Key>> = LazyLock::new(|| {
            let of_points = PointKey::ALL.iter().map(|&key| Key { name: key.name(), help: key.help(), default: key.default(), role: Role::Point(key) });
            let of_jobs = [$(Key {
                name: stringify!($name),
                help: $help,
                default: $default,
                role: Role::$role(|draft, $text| {
                    draft.$name = Some($parse?);
                    Ok(())
                }),
            }),+];
            of_points.chain(of_jobs).collect()
        });
    };
}

job_keys! { |text|
    seed: u64, Seed, default: Some("0"),
        "Seed of the random streams",
        parse_between(text, 0, u64::MAX);
    trials: u64, Single, default: Some("1000"),
        "Trials for each point, or for each main kind of instance, such as 1e6",
        parse_between(text, 1, MAX_TRIALS);
    max_failures: u64, Single, default: None,
        "End a point at the trial that brings this many failures",
        parse_between(text, 1, MAX_TRIALS);
    record: Record, Single, default: Some("all"),
        "Which trials go into trials.csv: all, failures or none",
        text.parse();
    expect: Expectation, Single, default: None,
        "A published count 999/1000, a success rate 0.2888 or '>= 0.99', or 'failure = 1.2e-3' or 'failure <= 2^-128'",
        text.parse();
    claimed: Rate, Single, default: None,
        "A failure rate such as 2^-128, which is shown beside the measured one and never tested",
        Rate::of_failure(text).ok_or("is not a failure rate; write one such as \"2^-128\" or 1.2e-3");
    label: String, Single, default: None,
        "Names a case in tables and legends",
        users_text(text, MAX_LABEL_LETTERS);
    name: String, Single, default: None,
        "Names the results folder [default: the spec's stem, else run]",
        users_text(text, usize::MAX);
}

impl Key {
    pub fn find(name: &str) -> Option<&'static Self> {
        let exactly = |name: &str| KEYS.iter().find(|key| key.name == name);
        exactly(name).or_else(|| exactly(&normalize(name).replace('-', "_")))
    }

    /// Sets the key to one value, or says what is wrong with it, in words that follow "`key = value` …".
    pub fn set(&self, draft: &mut Draft, text: &str) -> Result<(), String> {
        match self.role {
            Role::Point(key) => key.set(&mut draft.request, text),
            Role::Seed(set) | Role::Single(set) => set(draft, text),
        }
    }

    /// The key's long flag, such as `--max-steps`.
    pub fn flag(&self) -> String {
        format!("--{}", self.name.replace('_', "-"))
    }

    /// The key's shortest flag: `-m`, or `--max-steps` for a key of more letters.
    pub fn shortest_flag(&self) -> String {
        if self.name.len() == 1 { format!("-{}", self.name) } else { self.flag() }
    }

    pub fn shapes_point(&self) -> bool {
        matches!(self.role, Role::Point(_))
    }

    pub fn sweeps(&self) -> bool {
        !matches!(self.role, Role::Single(_))
    }

    pub fn takes_ranges(&self) -> bool {
        match self.role {
            Role::Point(key) => key.is_numeric(),
            Role::Seed(_) => true,
            Role::Single(_) => false,
        }
    }
}

impl Draft {
    /// A draft with every key at its default. `decoder` may name one of `externals`.
    pub fn new(externals: &'static [&'static str]) -> Self {
        let mut draft = Self { request: Request::new(externals), ..Self::default() };
        for (key, default) in KEYS.iter().filter_map(|key| Some((key, key.default?))) {
            key.set(&mut draft, default).expect("a default is valid");
        }
        draft
    }

    pub fn job(&self) -> Result<Job, Invalid> {
        const HAS_DEFAULT: &str = "a draft starts from the defaults";
        let job =
            Job::new(Point::try_from(&self.request)?, self.seed.expect(HAS_DEFAULT), self.trials.expect(HAS_DEFAULT));
        let Self { max_failures, record, expect, claimed, label, .. } = self.clone();
        let derived = DerivedKeys::left_out_of(&self.request);
        Ok(Job { derived, max_failures, record: record.expect(HAS_DEFAULT), expect, claimed, label, ..job })
    }
}

fn users_text(text: &str, most_letters: usize) -> Result<String, String> {
    match text.trim() {
        "" => Err("is empty; write a name, or leave the key out".into()),
        text if text.contains(char::REPLACEMENT_CHARACTER) => {
            Err("is in an unknown encoding; save the file as UTF-8".into())
        }
        text if text.chars().count() > most_letters => {
            Err(format!("is too long; use at most {most_letters} characters"))
        }
        text => Ok(text.into()),
    }
}

/// What to write for a name that other tools or papers use.
pub fn advice_by_meaning(name: &str) -> Option<&'static str> {
    Some(match normalize(name).trim_start_matches('-').replace("---", "-").as_str() {
        "max-errors" | "errors" | "failures" | "frame-errors" | "max-frame-errors" => {
            "did you mean `max_failures` (--max-failures)?"
        }
        "max-shots" | "shots" | "runs" | "samples" | "max-trials" | "num-trials" | "frames" | "max-frames"
        | "repetitions" => "did you mean `trials` (--trials)?",
        "lambda" | "λ" | "density" | "dual-rank" => "did you mean `d` (-d), the dimension of the support of H?",
        "w" | "weight" | "rank" | "error-rank" => "did you mean `r` (-r), the rank of the error?",
        "n-k" | "nk" | "redundancy" | "checks" => {
            "give `n` and `k` (-n and -k), whose difference is the length of the syndrome"
        }
        "l" | "ell" | "ℓ" | "interleaving" => "did you mean `syndromes` (--syndromes)?",
        "workers" | "jobs" | "j" | "cores" | "cpus" | "nproc" | "nprocs" | "processes" | "procs" | "parallel"
        | "num-threads" | "n-jobs" | "num-workers" => "did you mean --threads? It is a flag, and no key",
        "timeout" | "time-limit" | "timelimit" | "max-time" | "max-seconds" | "duration" | "walltime" | "deadline" => {
            "counts limit a run, and no clock does: --trials and --max-failures end a point, and --max-steps one decoding. \
 After `timeout 1h lrpc-sim run …`, --resume goes on. --external-timeout limits an external decoder"
        }
        "o" | "output" | "outdir" | "out-dir" | "output-dir" | "outfile" | "output-file" | "dir" | "folder"
        | "save" | "dest" => {
            "did you mean --out? It is a flag, and no key. `report` and `decode` print their results, for > FILE"
        }
        "algorithm" | "algo" | "alg" | "method" => "did you mean `decoder` (--decoder)?",
        "polynomial" | "poly" | "field" | "irreducible" => "did you mean `modulus` (--modulus), or `q` and `m`?",
        "dfr" | "failure" | "failure-rate" => "did you mean --target 'failure <= 2^-128', or `expect` (--expect)?",
        _ => return None,
    })
}
