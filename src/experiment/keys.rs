//! Every key that shapes a point, defined once. Specs, flags, columns, captions, axes, ids, random streams and
//! `run.json` all follow from this table.

use super::{Estimator, MAX_D, MAX_N, MAX_SYNDROMES, Point, Recover};
use crate::algebra::{Draw, MAX_Q, max_degree};
use crate::code::{BlockDimensions, Sampler, Structure, Support};
use crate::decoder::{Kind, Options};
use crate::keyword::{intern, parse_switch};
use crate::number::parse_between;
use crate::value::Value;

pub struct PointKey {
    pub name: &'static str,
    pub help: &'static str,
    /// Without one, the key may be left out, or set to `none`.
    pub default: Option<&'static str>,
    pub scope: Scope,
    /// It sweeps by range, and can be an axis.
    pub is_numeric: bool,
    /// Sets the key to one value, or says what is wrong with it, in words that follow "`key = value` …".
    pub set: fn(&mut Request, &str) -> Result<(), String>,
    pub get: fn(&Point) -> Value,
}

/// What a key acts on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// The law of the instances, and so their random stream.
    Instance,
    /// An option, which some decoders do not use.
    Decoder,
    /// Neither.
    Trial,
}

macro_rules! point_keys {
    (|$request:ident, $text:ident, $point:ident|
     $($name:ident: $type:ty, $scope:ident, numeric: $numeric:literal, default: $default:expr,
        $help:literal, $parse:expr, $get:expr;)+) => {
        /// The parameters of a point as far as someone gave them, not yet checked.
        #[derive(Clone, Copy, Default, Debug)]
        pub struct Request {
            $(pub $name: Option<$type>,)+
            /// The external decoders that `decoder` may name.
            pub externals: &'static [&'static str],
        }

        /// In the order of the columns. In a sweep, the later keys change faster.
        pub static POINT_KEYS: &[PointKey] = &[$(PointKey {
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
    q: usize, Instance, numeric: true, default: Some("2"),
        "Size of the base field, a prime power",
        parse_between(text, 2, MAX_Q), point.code.q;
    m: usize, Instance, numeric: true, default: None,
        "Extension degree",
        parse_between(text, 1, max_degree(2)), point.code.m;
    n: usize, Instance, numeric: true, default: None,
        "Code length [default: 2k for an ideal code, or with c the shortest that has such a syndrome]",
        parse_between(text, 1, MAX_N), point.code.n;
    k: usize, Instance, numeric: true, default: None,
        "Code dimension [default: 1, or n/2 for an ideal code]",
        parse_between(text, 1, MAX_N - 1), point.code.k;
    r: BlockDimensions, Instance, numeric: true, default: None,
        "Rank of the error. A sum such as 4+4 gives blocks",
        parse_dims(text, max_degree(2)), point.code.r;
    d: BlockDimensions, Instance, numeric: true, default: None,
        "Dual rank weight: the dimension of the support of H. A sum gives blocks",
        parse_dims(text, MAX_D), point.code.d;
    c: usize, Instance, numeric: true, default: None,
        "Codimension of the syndrome space in A·E. Give c, n or both",
        parse_between(text, 0, max_degree(2)), point.code.c;
    decoder: Kind, Trial, numeric: false, default: Some("intersection"),
        "The algorithm",
        Kind::parse(text, request.externals), Value::Word(point.settings.decoder.name().into());
    t: usize, Decoder, numeric: true, default: None,
        "Elements drawn in a round of intersection [default: the paper's formula], or copies of S for powers [default: 2]",
        parse_between(text, 1, Options::MAX_T), point.settings.options.t;
    draw: Draw, Decoder, numeric: false, default: None,
        "How intersection draws them: distinct (the default), replacement or independent",
        text.parse(), point.settings.options.draw;
    filter: bool, Decoder, numeric: false, default: None,
        "Whether the multiset decoders remove outliers: true (the default) or false",
        parse_switch(text), point.settings.options.filter;
    max_steps: u64, Decoder, numeric: true, default: None,
        "Steps after which a decoder gives up [default: by decoder]",
        parse_between(text, 1, Options::MAX_STEPS), point.settings.options.max_steps;
    recover: Recover, Trial, numeric: false, default: Some("support"),
        "How far to decode: support or error",
        text.parse(), point.recover;
    sampler: Sampler, Instance, numeric: false, default: Some("code"),
        "How to draw instances: code or syndrome",
        text.parse(), point.code.sampler;
    estimator: Estimator, Trial, numeric: false, default: Some("plain"),
        "plain, or for failures too rare to count, planted or stratified",
        text.parse(), point.estimator;
    // Format version 1 ends here. A new key goes last, and its default is what the program did without it.
    structure: Structure, Instance, numeric: false, default: Some("random"),
        "What H looks like: random or ideal",
        text.parse(), point.code.family.structure;
    syndromes: usize, Instance, numeric: true, default: Some("1"),
        "Words of errors that share one H and one support",
        parse_between(text, 1, MAX_SYNDROMES), point.code.family.syndromes;
    support: Support, Instance, numeric: false, default: Some("random"),
        "What A looks like: random, or powers of x for a bounded-degree code",
        text.parse(), point.code.family.support;
    modulus: &'static str, Instance, numeric: false, default: None,
        "The polynomial that defines the field, as text or as an integer [default: the program's own]",
        Ok::<_, String>(intern(text)), point.own_modulus.map(|modulus| Value::Word(modulus.to_string().into()));
}

fn parse_dims(text: &str, most: usize) -> Result<BlockDimensions, String> {
    let dims: BlockDimensions = text.parse()?;
    if (1..=most).contains(&dims.total()) { Ok(dims) } else { Err(format!("is out of range; use 1 to {most}")) }
}

impl PointKey {
    /// So many keys are in every id and every file. The later ones show only where they are not at their default.
    const IN_VERSION_1: usize = 15;

    pub fn of_version_1() -> &'static [Self] {
        &POINT_KEYS[..Self::IN_VERSION_1]
    }

    pub fn since_version_1() -> &'static [Self] {
        &POINT_KEYS[Self::IN_VERSION_1..]
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        POINT_KEYS.iter().find(|key| key.name == name)
    }

    pub fn is_default_at(&self, point: &Point) -> bool {
        (self.get)(point).to_string() == self.default.unwrap_or_default()
    }

    /// The keys that files and tables of these points have.
    pub fn shown_for<'a>(points: impl Iterator<Item = &'a Point> + Clone) -> Vec<&'static Self> {
        let is_used = |key: &&Self| points.clone().any(|point| !key.is_default_at(point));
        Self::of_version_1().iter().chain(Self::since_version_1().iter().filter(is_used)).collect()
    }
}

impl Request {
    /// Every key at its default.
    pub fn new(externals: &'static [&'static str]) -> Self {
        let mut request = Self { externals, ..Self::default() };
        for (key, default) in POINT_KEYS.iter().filter_map(|key| Some((key, key.default?))) {
            (key.set)(&mut request, default).expect("a default is valid");
        }
        request
    }

    pub fn options(&self) -> Options {
        Options { t: self.t, draw: self.draw, filter: self.filter, max_steps: self.max_steps }
    }
}
