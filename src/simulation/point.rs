//! A point: the law of the instances, a decoder, and what is measured.

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::algebra::{MAX_Q, max_degree, prime_power};
use crate::code::{Sampler, Shape};
use crate::decoder::{Kind, Options, Settings, Size};
use crate::keyword::keyword_enum;

pub const MAX_D: usize = 32;
pub const MAX_N: usize = 4096;

keyword_enum! {
    /// How far a trial decodes.
    pub enum Recover {
        Support = "support",
        Error = "error",
    }
}

keyword_enum! {
    pub enum Estimator {
        Plain = "plain",
        /// Simulates each codimension by itself, and weights the results.
        Stratified = "stratified",
    }
}

/// Why some parameters cannot be run.
#[derive(Clone, Debug)]
pub struct Invalid {
    /// The key that is most likely to need changing.
    pub key: &'static str,
    /// Names the value and the fix.
    pub message: String,
}

impl std::fmt::Display for Invalid {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.message)
    }
}

/// Returns an [`Invalid`] for the key unless the condition holds.
macro_rules! require {
    ($condition:expr, $key:expr, $($message:tt)+) => {
        if !$condition {
            return Err($crate::simulation::Invalid { key: $key, message: format!($($message)+) });
        }
    };
}
pub(super) use require;

/// The parameters of a point as someone gave them, not yet checked.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Request {
    pub q: usize,
    pub m: usize,
    pub n: Option<usize>,
    pub k: usize,
    pub r: usize,
    pub d: usize,
    pub c: Option<usize>,
    pub decoder: Kind,
    #[serde(flatten)]
    pub options: Options,
    pub recover: Recover,
    pub sampler: Sampler,
    pub estimator: Estimator,
}

/// Parameters for which instances exist. Equal points give equal results.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Serialize, Deserialize)]
#[serde(try_from = "Request", into = "Request")]
pub struct Point {
    pub shape: Shape,
    pub settings: Settings,
    pub recover: Recover,
    pub estimator: Estimator,
}

impl Point {
    /// The keys that shape a point, in the order of the CSV columns.
    #[rustfmt::skip]
    pub const KEYS: [&str; 15] = [
        "q", "m", "n", "k", "r", "d", "c", "decoder", "t", "draw", "filter", "max_steps", "recover", "sampler", "estimator",
    ];

    /// The value of each of `KEYS`, empty where it is left out.
    pub fn values(&self) -> [String; 15] {
        fn text(value: Option<impl ToString>) -> String {
            value.map_or_else(String::new, |value| value.to_string())
        }
        let Shape { q, m, r, d, c, n, k, sampler } = self.shape;
        let Options { t, draw, filter, max_steps } = self.settings.options;
        let [q, m, n, k, r, d] = [q, m, n, k, r, d].map(|value| value.to_string());
        let [decoder, recover, sampler, estimator] =
            [self.settings.decoder.name(), self.recover.word(), sampler.word(), self.estimator.word()]
                .map(String::from);
        [
            q,
            m,
            n,
            k,
            r,
            d,
            text(c),
            decoder,
            text(t),
            text(draw),
            text(filter),
            text(max_steps),
            recover,
            sampler,
            estimator,
        ]
    }

    /// A short name that depends on the parameters alone. It starts with a letter, so it never reads as a number.
    pub fn id(&self) -> String {
        let digest = Sha256::digest(self.values().join(","));
        let letters =
            digest[..9].iter().map(|byte| char::from(b"0123456789abcdefghjkmnpqrstvwxyz"[usize::from(byte % 32)]));
        std::iter::once('p').chain(letters).collect()
    }

    /// The size of the problems of codimension `c`.
    pub fn size(&self, c: usize) -> Size {
        let Shape { q, m, r, d, .. } = self.shape;
        Size { q, m, r, d, c }
    }

    /// The same point over another extension degree, which is not checked.
    pub fn with_degree(&self, m: usize) -> Self {
        Self { shape: Shape { m, ..self.shape }, ..*self }
    }
}

impl TryFrom<Request> for Point {
    type Error = Invalid;

    fn try_from(request: Request) -> Result<Self, Invalid> {
        let shape = shape(&request)?;
        let size = Size { q: shape.q, m: shape.m, r: shape.r, d: shape.d, c: shape.c.unwrap_or(0) };
        let settings = settings(request.decoder, request.options, &size)?;
        Ok(Self { shape, settings, recover: request.recover, estimator: request.estimator })
    }
}

impl From<Point> for Request {
    fn from(Point { shape, settings, recover, estimator }: Point) -> Self {
        let (Shape { q, m, r, d, c, n, k, sampler }, Settings { decoder, options }) = (shape, settings);
        Self { q, m, n: Some(n), k, r, d, c, decoder, options, recover, sampler, estimator }
    }
}

/// Checks that F_(q^m) is supported and has subspaces of dimension `r`.
pub fn check_field(q: usize, m: usize, r: usize) -> Result<(), Invalid> {
    require!((2..=MAX_Q).contains(&q), "q", "q = {q} is out of range; use a prime power from 2 to {MAX_Q}");
    let nearest =
        |range: &mut dyn Iterator<Item = usize>| range.filter_map(|q| prime_power(q).and(Some(q))).next().unwrap_or(2);
    require!(
        prime_power(q).is_some(),
        "q",
        "q = {q} is not a prime power, so no field has that size; use one such as {} or {}",
        nearest(&mut (2..q).rev()),
        nearest(&mut (q..=MAX_Q))
    );
    let most = max_degree(q);
    require!((1..=most).contains(&m), "m", "m = {m} is out of range for q = {q}; use 1 to {most}");
    require!((1..=m).contains(&r), "r", "r = {r} does not fit in a field of degree m = {m}; use r from 1 to m");
    Ok(())
}

fn shape(request: &Request) -> Result<Shape, Invalid> {
    let &Request { q, m, n, k, r, d, c, sampler, estimator, .. } = request;
    check_field(q, m, r)?;
    require!((1..=MAX_D).contains(&d), "d", "d = {d} is out of range; use 1 to {MAX_D}");
    require!(d <= m, "d", "d = {d} does not fit in a field of degree m = {m}; lower d or raise m");
    require!((1..MAX_N).contains(&k), "k", "k = {k} is out of range; use 1 to {}", MAX_N - 1);

    let (rd, is_stratified) = (r * d, estimator == Estimator::Stratified);
    require!(
        !(is_stratified && c.is_some()),
        "estimator",
        "estimator = stratified goes through every codimension itself; remove `c` and give `n`"
    );
    require!(
        m >= rd || !(is_stratified || c.is_some()),
        "m",
        "m = {m} is below rd = {rd}, but {} assumes dim A·E = rd; raise m to {rd} or more, or {}",
        if is_stratified { "estimator = stratified" } else { "`c`" },
        if is_stratified { "use the plain estimator" } else { "give `n` without `c`" }
    );
    let codimension = c.unwrap_or(0);
    require!(codimension <= rd, "c", "c = {codimension} is above rd = {rd}, the dimension of A·E; lower c");
    require!(
        c.is_some() || n.is_some(),
        "c",
        "neither `c` nor `n` is given; add c = 1 for a syndrome of codimension 1, or n = {} for a code of that length",
        rd + k
    );

    let shortest = rd - codimension + k;
    let (key, origin) = if n.is_some() { ("n", "") } else { ("c", " (its default, rd - c + k)") };
    let n = n.unwrap_or(shortest);
    require!(n <= MAX_N, key, "n = {n}{origin} is out of range; use at most {MAX_N}");
    require!(n > k, key, "n = {n}{origin} leaves no parity check for k = {k}; give n above k");
    require!(n >= r, key, "n = {n}{origin} is too short for an error of rank r = {r}; give n of {r} or more");
    require!(
        c.is_none() || n >= shortest,
        "n",
        "n = {n} is too short for a syndrome of dimension rd - c = {}; give n of {shortest} or more, or leave n out",
        rd - codimension
    );
    Ok(Shape { q, m, r, d, c, n, k, sampler: if is_stratified { Sampler::Syndrome } else { sampler } })
}

/// Keeps the options that `decoder` uses, and checks them against A.
pub(super) fn settings(decoder: Kind, given: Options, size: &Size) -> Result<Settings, Invalid> {
    let settings = Settings::new(decoder, given, size);
    let Options { t, draw, max_steps, .. } = settings.options;
    if let (Some(t), Some(draw)) = (t, draw) {
        let (most, Size { q, d, .. }) = (draw.most(size.q, size.d).min(Options::MAX_T), size);
        require!(
            (1..=most).contains(&t),
            "t",
            "t = {t} is not what A allows: with q = {q}, d = {d} and draw = {draw}, use t from 1 to {most}"
        );
    }
    let steps = max_steps.unwrap_or(1);
    let most = Options::MAX_STEPS;
    require!((1..=most).contains(&steps), "max_steps", "max_steps = {steps} is out of range; use 1 to {most}");
    Ok(settings)
}
