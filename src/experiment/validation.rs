//! From a request to a point, or to the reason why no instance has those parameters.

use super::{Estimator, Point, Recover, Request};
use crate::algebra::{MAX_Q, Modulus, max_degree, prime_power};
use crate::code::{BlockDimensions, CodeFamily, CodeParameters, Sampler, Structure, Support};
use crate::decoder::{Kind, Options, ProblemSize, Settings};
use crate::error::excerpt;
use crate::notation::read_modulus;

pub const MAX_D: usize = 32;
pub const MAX_N: usize = 4096;
pub const MAX_SYNDROMES: usize = 256;

/// Why some parameters cannot be run.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Invalid {
    /// The key that is most likely to need changing.
    pub key: &'static str,
    /// The complaint, which names the value and the fix.
    pub message: String,
}

/// Returns an [`Invalid`] for the key unless the condition holds.
macro_rules! require {
    ($condition:expr, $key:expr, $($message:tt)+) => {
        if !$condition {
            return Err($crate::experiment::Invalid { key: $key, message: format!($($message)+) }.into());
        }
    };
}
pub(crate) use require;

/// The value of a key that has a default, or that must be given.
macro_rules! given {
    ($request:ident.$key:ident) => {
        $request.$key.ok_or_else(|| missing(stringify!($key)))?
    };
}

fn missing(key: &'static str) -> Invalid {
    let message =
        format!("`{key}` is missing; set it in a spec or by --{key}, as in `lrpc-sim run -m 40 -r 5 -d 5 -c 1`");
    Invalid { key, message }
}

impl TryFrom<&Request> for Point {
    type Error = Invalid;

    fn try_from(request: &Request) -> Result<Self, Invalid> {
        let recover = given!(request.recover);
        let estimator = given!(request.estimator);
        let code = code_parameters(request, estimator)?;
        check_measurement(&code, estimator, recover)?;
        let size = ProblemSize { q: code.q, m: code.m, r: code.r.total(), d: code.d.total(), c: code.c.unwrap_or(0) };
        let has_powers = code.family.support == Support::Powers;
        let settings = settings(given!(request.decoder), request.options(), &size, code.has_blocks(), has_powers)?;
        let own_modulus = request.modulus.map(|text| own_modulus(text, &code)).transpose()?.flatten();
        Ok(Self { code, settings, recover, estimator, own_modulus })
    }
}

/// The user's modulus. `None` for the standard one, however it is written, so that it gives the same point.
fn own_modulus(text: &str, &CodeParameters { q, m, .. }: &CodeParameters) -> Result<Option<&'static Modulus>, Invalid> {
    let modulus = read_modulus(text, q, m).map_err(|problem| Invalid {
        key: "modulus",
        message: format!("modulus = \"{}\" does not fit q = {q} and m = {m}: it {problem}", excerpt(text)),
    })?;
    Ok(Some(modulus).filter(|&modulus| *modulus != Modulus::standard(q, m)))
}

/// Checks that F_(q^m) is supported and has subspaces of dimension `r`.
pub fn check_field(q: usize, m: usize, r: BlockDimensions) -> Result<(), Invalid> {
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
    require!(m <= most, "m", "m = {m} is out of range for q = {q}; use 1 to {most}");
    require!(r.total() <= m, "r", "r = {r} does not fit in a field of degree m = {m}; use r from 1 to m");
    Ok(())
}

fn code_parameters(request: &Request, estimator: Estimator) -> Result<CodeParameters, Invalid> {
    let q = given!(request.q);
    let m = given!(request.m);
    let r = given!(request.r);
    let d = given!(request.d);
    let c = request.c;
    let family = CodeFamily {
        structure: given!(request.structure),
        syndromes: given!(request.syndromes),
        support: given!(request.support),
    };
    let sampler = if estimator == Estimator::Plain { given!(request.sampler) } else { Sampler::Syndrome };
    check_field(q, m, r)?;
    require!(d.total() <= m, "d", "d = {d} does not fit in a field of degree m = {m}; lower d or raise m");
    require!(
        r.count() == d.count(),
        "d",
        "r = {r} and d = {d} do not pair up; give both the same number of blocks, as in r = \"4+4\" and d = \"5+4\""
    );
    require!(
        r.count() == 1 || family.support == Support::Random,
        "support",
        "support = powers cannot go with the blocks of r = {r}; remove one"
    );

    let rd: usize = r.paired_with(d).map(|block| block.r * block.d).sum();
    require!(
        estimator != Estimator::Stratified || c.is_none(),
        "estimator",
        "estimator = stratified goes through every codimension itself; remove `c` and give `n`"
    );
    let (assumes, instead) = match estimator {
        Estimator::Plain => ("`c`".into(), "give `n` without `c`"),
        _ => (format!("estimator = {estimator}"), "use the plain estimator"),
    };
    require!(
        m >= rd || (estimator == Estimator::Plain && c.is_none()),
        "m",
        "m = {m} is below rd = {rd}, but {assumes} assumes dim A·E = rd; raise m to {rd} or more, or {instead}"
    );
    let codimension = c.unwrap_or(0);
    require!(codimension <= rd, "c", "c = {codimension} is above rd = {rd}, the dimension of A·E; lower c");

    let (n, k) = length_and_dimension(request, family, r.count(), rd - codimension)?;
    let code = CodeParameters { q, m, r, d, c, n, k, sampler, family };
    let origin_of_n = match (request.n, c) {
        (Some(_), _) => ("n", ""),
        (None, Some(_)) => ("c", " (its default for this c)"),
        (None, None) => ("k", " (its default for this k)"),
    };
    check_layout(&code, origin_of_n)?;
    Ok(code)
}

/// n and k with their defaults, for a syndrome space of dimension `dim`.
fn length_and_dimension(
    request: &Request,
    family: CodeFamily,
    blocks: usize,
    dim: usize,
) -> Result<(usize, usize), Invalid> {
    let checks = dim.div_ceil(family.syndromes);
    let polynomials = blocks.max(2);
    let is_ideal = family.structure == Structure::Ideal;
    let has_default_rate = is_ideal && request.k.is_none();
    let k = request.k.unwrap_or(1);
    let shortest = if has_default_rate { polynomials * checks } else { (checks + k).next_multiple_of(blocks) };
    // With `c`, the shortest code may be ideal at another rate.
    let shortest_is_ideal = request.c.is_some() && shortest > k && shortest.is_multiple_of(shortest - k);
    let follows_k = is_ideal && request.k.is_some() && request.n.is_none() && !shortest_is_ideal;
    require!(
        request.c.is_some() || request.n.is_some() || follows_k,
        "c",
        "neither `c` nor `n` is given; add c = 1 for a syndrome of codimension 1, or n = {shortest} for a code of that length"
    );
    require!(
        !follows_k || k.is_multiple_of(polynomials - 1),
        "k",
        "k = {k} does not fit an ideal code of {polynomials} polynomials; use k = {}",
        k.next_multiple_of(polynomials - 1)
    );
    let n = if follows_k { k + k / (polynomials - 1) } else { request.n.unwrap_or(shortest) };
    require!(
        request.c.is_none() || n >= shortest,
        if follows_k { "k" } else { "n" },
        "n = {n} is too short for a syndrome of dimension rd - c = {dim}; {}",
        if follows_k {
            format!("give k of {} or more", checks * (polynomials - 1))
        } else {
            format!("give n of {shortest} or more, or leave n out")
        }
    );
    let could_be_degree = n <= max_degree(request.q.unwrap_or(2)) && n * polynomials <= MAX_N;
    require!(
        !has_default_rate || n.is_multiple_of(polynomials),
        "n",
        "n = {n} does not split into the {polynomials} polynomials of an ideal code{}",
        if could_be_degree {
            format!(
                ". If it is their degree, which ROLLO calls n, write -k {} in its place, for a length of {}",
                n * (polynomials - 1),
                n * polynomials
            )
        } else {
            format!("; give a multiple of {polynomials}")
        }
    );
    Ok((n, if has_default_rate { n - n / polynomials } else { k }))
}

/// Checks that n and k fit the code's blocks and structure. `key` is the key that set n, and `origin` says so.
fn check_layout(code: &CodeParameters, (key, origin): (&'static str, &str)) -> Result<(), Invalid> {
    let CodeParameters { q, r, d, n, k, family, .. } = *code;
    let blocks = r.count();
    require!(n <= MAX_N, key, "n = {n}{origin} is out of range; use at most {MAX_N}");
    require!(n > k, key, "n = {n}{origin} leaves no parity check for k = {k}; give n above k");
    require!(
        n.is_multiple_of(blocks),
        key,
        "n = {n} does not split evenly into the {blocks} blocks of r = {r}; use n = {}",
        n.next_multiple_of(blocks)
    );
    let least = |dims: BlockDimensions, words: usize| dims.iter().max().unwrap_or(0).div_ceil(words) * blocks;
    let shortest = least(r, family.syndromes);
    require!(
        n >= shortest,
        key,
        "n = {n}{origin} is too short for an error of rank r = {r}; give n of {shortest} or more"
    );
    if family.structure == Structure::Ideal {
        let w = n - k;
        let most = max_degree(q);
        let shortest = least(d, 1);
        require!(
            n.is_multiple_of(w),
            "k",
            "n - k = {w} does not divide n = {n}{origin}, as an ideal code needs; use n = 2k, or leave k out"
        );
        require!(
            blocks == 1 || n == blocks * w,
            "k",
            "k = {k} gives {} polynomials, but an ideal code has one for each of its {blocks} blocks; use k = {}",
            n / w,
            n - n / blocks
        );
        require!(w <= most, key, "n - k = {w} is above the limit of {most} for an ideal code at q = {q}; lower n");
        require!(
            n >= shortest,
            key,
            "n = {n}{origin} is too short for an ideal H to span d = {d}; give n of {shortest} or more"
        );
    }
    Ok(())
}

/// Checks that the estimator and the sampler have a meaning for this family of codes.
fn check_measurement(code: &CodeParameters, estimator: Estimator, recover: Recover) -> Result<(), Invalid> {
    let CodeParameters { k, family: CodeFamily { syndromes, support, .. }, .. } = *code;
    require!(
        estimator != Estimator::Planted || code.can_be_planted(),
        "estimator",
        "estimator = planted needs a uniform A, not support = {support}; use estimator = stratified"
    );
    if code.sampler == Sampler::Code {
        return Ok(());
    }
    let (key, value, fix) = match estimator {
        Estimator::Plain => ("sampler", code.sampler.word(), "sampler = code"),
        _ => ("estimator", estimator.word(), "estimator = plain"),
    };
    require!(
        code.has_syndrome_model(),
        key,
        "{key} = {value} takes the syndromes as uniform, but syndromes = {syndromes} above k = {k} depend on each \
         other under a random H; raise k, or use {fix}"
    );
    require!(
        recover == Recover::Support || code.has_uniform_syndrome(),
        "recover",
        "recover = error needs a real code, but here {key} = {value} draws only a model of its syndrome; use \
         recover = support, or {fix}"
    );
    Ok(())
}

/// Keeps the options that `decoder` uses, and checks it against A.
pub fn settings(
    decoder: Kind,
    given: Options,
    size: &ProblemSize,
    has_blocks: bool,
    has_powers: bool,
) -> Result<Settings, Invalid> {
    let about = decoder.about();
    let settings = Settings::new(decoder, given, size);
    let ProblemSize { q, m, d, .. } = *size;
    require!(
        !has_blocks || about.takes_blocks,
        "decoder",
        "decoder = {decoder} does not take blocks; use decoder = basic"
    );
    require!(
        has_powers || !about.needs_powers,
        "decoder",
        "decoder = {decoder} needs an A that is spanned by 1, x, …, x^(d-1); add support = \"powers\""
    );
    if let Some(t) = settings.options.t.filter(|_| !decoder.is_external()) {
        let (most, reason) = match settings.options.draw {
            Some(draw) => (draw.most(q, d), format!("q = {q}, d = {d} and draw = {draw}")),
            None => (m - d + 1, format!("m = {m} and d = {d}")),
        };
        require!(t <= most, "t", "t = {t} is not what A allows: with {reason}, use t from 1 to {most}");
    }
    Ok(settings)
}
