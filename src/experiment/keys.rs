//! Every key that shapes a point, defined once. Specs, flags, columns, captions, axes, ids, random streams and
//! `run.json` all follow from this table.

use std::fmt;

use super::{Estimator, MAX_D, MAX_N, MAX_SYNDROMES, Point, Recover};
use crate::algebra::{Draw, MAX_Q, max_degree};
use crate::code::{BlockDimensions, Sampler, Structure, Support};
use crate::decoder::{Kind, Options};
use crate::keyword::{intern, parse_switch};
use crate::number::parse_between;
use crate::value::Value;

/// One key's entry in the table.
struct Definition {
    name: &'static str,
    help: &'static str,
    default: Option<&'static str>,
    scope: Scope,
    is_numeric: bool,
    set: fn(&mut Request, &str) -> Result<(), String>,
    get: fn(&Point) -> Value,
}

/// What a key acts on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// The law of the instances, and so their random stream.
    Instance,
    /// An option, which some decoders do not use.
    Decoder,
    /// The choice of decoder, and what is measured.
    Trial,
}

macro_rules! point_keys {
    (|$request:ident, $text:ident, $point:ident|
     $($variant:ident $name:ident: $type:ty, $scope:ident, numeric: $numeric:literal, default: $default:expr,
        $help:literal, $parse:expr, $get:expr;)+) => {
        /// The parameters of a point as far as someone gave them, not yet checked.
        #[derive(Clone, Copy, Default, Debug)]
        pub struct Request {
            $(pub $name: Option<$type>,)+
            /// The external decoders that `decoder` may name.
            pub externals: &'static [&'static str],
        }

        /// A key that shapes a point. The keys are in the order of the columns, and in a sweep the later ones change faster.
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
        pub enum PointKey {
            $($variant,)+
        }

        impl PointKey {
            pub const ALL: &[Self] = &[$(Self::$variant),+];
        }

        static DEFINITIONS: &[Definition] = &[$(Definition {
            name: stringify!($name),
            help: $help,
            default: $default,
            scope: Scope::$scope,
            is_numeric: $numeric,
            set: |$request, $text| {
                $request.$name = Some($parse?);
                Ok(())
            },
            get: |$point| $get.into(),
        }),+];
    };
}

point_keys! { |request, text, point|
    Q q: usize, Instance, numeric: true, default: Some("2"),
        "Size of the base field, a prime power",
        parse_between(text, 2, MAX_Q), point.code.q;
    M m: usize, Instance, numeric: true, default: None,
        "Extension degree",
        parse_between(text, 1, max_degree(2)), point.code.m;
    N n: usize, Instance, numeric: true, default: None,
        "Code length [default: 2k for an ideal code, or with c the shortest that has such a syndrome]",
        parse_between(text, 1, MAX_N), point.code.n;
    K k: usize, Instance, numeric: true, default: None,
        "Code dimension [default: 1, or n/2 for an ideal code]",
        parse_between(text, 1, MAX_N - 1), point.code.k;
    R r: BlockDimensions, Instance, numeric: true, default: None,
        "Rank of the error. A sum such as 4+4 gives blocks",
        parse_dims(text, max_degree(2)), point.code.r;
    D d: BlockDimensions, Instance, numeric: true, default: None,
        "Dual rank weight: the dimension of the support of H. A sum gives blocks",
        parse_dims(text, MAX_D), point.code.d;
    C c: usize, Instance, numeric: true, default: None,
        "Codimension of the syndrome space in A·E. Give c, n or both",
        parse_between(text, 0, max_degree(2)), point.code.c;
    Decoder decoder: Kind, Trial, numeric: false, default: Some("intersection"),
        "The algorithm",
        Kind::parse(text, request.externals), Value::Word(point.settings.decoder.name().into());
    T t: usize, Decoder, numeric: true, default: None,
        "Elements drawn in a round of intersection [default: the paper's formula], or copies of S for powers [default: 2]",
        parse_between(text, 1, Options::MAX_T), point.settings.options.t;
    Draw draw: Draw, Decoder, numeric: false, default: None,
        "How intersection draws them: distinct (the default), replacement or independent",
        text.parse(), point.settings.options.draw;
    Filter filter: bool, Decoder, numeric: false, default: None,
        "Whether the multiset decoders remove outliers: true (the default) or false",
        parse_switch(text), point.settings.options.filter;
    MaxSteps max_steps: u64, Decoder, numeric: true, default: None,
        "Steps after which a decoder gives up [default: by decoder]",
        parse_between(text, 1, Options::MAX_STEPS), point.settings.options.max_steps;
    Recover recover: Recover, Trial, numeric: false, default: Some("support"),
        "How far to decode: support or error",
        text.parse(), point.recover;
    Sampler sampler: Sampler, Instance, numeric: false, default: Some("code"),
        "How to draw instances: code or syndrome",
        text.parse(), point.code.sampler;
    Estimator estimator: Estimator, Trial, numeric: false, default: Some("plain"),
        "plain, or for failures too rare to count, planted or stratified",
        text.parse(), point.estimator;
    // The keys from here on are written only where they are not at their default. A new key goes last, and
    // its default is what the program did without it.
    Structure structure: Structure, Instance, numeric: false, default: Some("random"),
        "What H looks like: random or ideal",
        text.parse(), point.code.family.structure;
    Syndromes syndromes: usize, Instance, numeric: true, default: Some("1"),
        "Words of errors that share one H and one support",
        parse_between(text, 1, MAX_SYNDROMES), point.code.family.syndromes;
    Support support: Support, Instance, numeric: false, default: Some("random"),
        "What A looks like: random, or powers of x for a bounded-degree code",
        text.parse(), point.code.family.support;
    Modulus modulus: &'static str, Instance, numeric: false, default: None,
        "The polynomial that defines the field, as text or as an integer [default: the program's own]",
        Ok::<_, String>(intern(text)), point.own_modulus.map(|modulus| Value::Word(modulus.to_string().into()));
}

fn parse_dims(text: &str, most: usize) -> Result<BlockDimensions, String> {
    let dims: BlockDimensions = text.parse()?;
    if (1..=most).contains(&dims.total()) { Ok(dims) } else { Err(format!("is out of range; use 1 to {most}")) }
}

impl PointKey {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|key| key.name() == name)
    }

    fn definition(self) -> &'static Definition {
        &DEFINITIONS[self as usize]
    }

    pub fn name(self) -> &'static str {
        self.definition().name
    }

    pub fn help(self) -> &'static str {
        self.definition().help
    }

    /// The default value as text. A key without one may be left out, or set to `none`.
    pub fn default(self) -> Option<&'static str> {
        self.definition().default
    }

    pub fn scope(self) -> Scope {
        self.definition().scope
    }

    /// Whether the key sweeps by range, and can be an axis.
    pub fn is_numeric(self) -> bool {
        self.definition().is_numeric
    }

    /// Sets the key to one value, or says what is wrong with it, in words that follow "`key = value` …".
    pub fn set(self, request: &mut Request, text: &str) -> Result<(), String> {
        (self.definition().set)(request, text)
    }

    pub fn value(self, point: &Point) -> Value {
        (self.definition().get)(point)
    }

    /// Whether the key is in every id and every file, even at its default.
    pub fn is_always_written(self) -> bool {
        self <= Self::Estimator
    }

    pub fn is_default_at(self, point: &Point) -> bool {
        self.value(point).to_string() == self.default().unwrap_or_default()
    }

    /// The keys that files and tables of these points have.
    pub fn shown_for<'a>(points: impl Iterator<Item = &'a Point> + Clone) -> Vec<Self> {
        let is_shown = |key: &Self| key.is_always_written() || points.clone().any(|point| !key.is_default_at(point));
        Self::ALL.iter().copied().filter(is_shown).collect()
    }
}

impl fmt::Display for PointKey {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}

/// A set of point keys, as a bit for each.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Debug)]
pub struct KeySet(u32);

impl KeySet {
    pub fn of(key: PointKey) -> Self {
        Self(1 << key as u32)
    }

    pub fn with(self, key: PointKey) -> Self {
        self.union(Self::of(key))
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn intersection(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn contains(self, key: PointKey) -> bool {
        self.0 & Self::of(key).0 != 0
    }

    /// The keys in the order of the columns.
    pub fn iter(self) -> impl Iterator<Item = PointKey> + Clone {
        PointKey::ALL.iter().copied().filter(move |&key| self.contains(key))
    }
}

impl FromIterator<PointKey> for KeySet {
    fn from_iter<I: IntoIterator<Item = PointKey>>(keys: I) -> Self {
        keys.into_iter().fold(Self::default(), Self::with)
    }
}

impl Request {
    /// A request with every key at its default.
    pub fn new(externals: &'static [&'static str]) -> Self {
        let mut request = Self { externals, ..Self::default() };
        for (key, default) in PointKey::ALL.iter().filter_map(|key| Some((key, key.default()?))) {
            key.set(&mut request, default).expect("a default is valid");
        }
        request
    }

    pub fn options(&self) -> Options {
        Options { t: self.t, draw: self.draw, filter: self.filter, max_steps: self.max_steps }
    }
}
