//! Refusing, before any work, a point whose trials could not finish.

use std::ops::RangeInclusive;

use super::validation::require;
use super::{Invalid, Point, Recover};
use crate::code::{CodeParameters, Sampler, recovery_cost};
use crate::cost::{Cost, UnitCosts};
use crate::decoder::{Options, ProblemSize, Settings};

/// The `code` sampler is refused for a condition that H meets less often than this.
const LEAST_ACCEPTANCE: f64 = 1e-4;
/// Codimensions rarer than 2 to the minus this do not count towards the cost.
const NEGLIGIBLE_BITS: f64 = 40.0;

/// What a trial costs at its dearest codimension, or why it is too much. The point's strata reach the codimension `deepest`.
pub fn cost_without_planting(point: &Point, deepest: usize) -> Result<Cost, Invalid> {
    let CodeParameters { q, m, n, r, family, .. } = point.code;
    let sampling = sampling_cost(point)?;
    let mut decoding = Cost::default();
    for c in plausible_codimensions(point, deepest) {
        decoding = decoding.max(decoding_cost(&point.settings, &point.size(c))?);
    }
    let recovery = match point.recover {
        Recover::Support => Cost::default(),
        Recover::Error => point.code.transmission_cost() + recovery_cost(q, m, family.syndromes, n, r.total()),
    };
    afford(recovery, "recover", |excess| {
        format!("recover = error at n = {n} would take {excess} a trial; lower n, or use recover = support")
    })?;
    Ok(sampling + decoding + recovery)
}

/// Refuses a code that is too large to be written out.
pub fn check_writing_code(point: &Point) -> Result<(), Invalid> {
    let n = point.code.n;
    let explain = |excess| {
        format!("writing out a code of length n = {n} would take {excess}; leave out --export and --external-code")
    };
    afford(point.code.transmission_cost(), "n", explain).map(drop)
}

fn sampling_cost(point: &Point) -> Result<Cost, Invalid> {
    let CodeParameters { q, m, n, c, sampler, .. } = point.code;
    let unit = UnitCosts::of(q, m);
    // The eliminations are those of A with E, of A·E, and of S, which takes one more for every m entries.
    let eliminations = 3 + point.code.entries() / m;
    let spaces = point.code.rd() as f64 * unit.product + eliminations as f64 * unit.elimination;
    if sampler == Sampler::Syndrome {
        return Ok(Cost::time(spaces));
    }
    let acceptance = c.map(|c| point.syndrome_law().codimension(c));
    if let (Some(c), Some(acceptance)) = (c, acceptance) {
        let is_practical = acceptance.value() >= LEAST_ACCEPTANCE;
        require!(
            is_practical,
            "c",
            "c = {c} with n = {n} holds for a share of only {} of the codes, which the `code` sampler would \
                 almost never meet; {}",
            acceptance.scientific(2),
            if point.code.has_syndrome_model() {
                "add sampler = \"syndrome\", which draws it directly"
            } else {
                "leave n out, or lower c"
            }
        );
    }
    let once = point.code.parity_check_cost() + Cost::time(spaces);
    let cost = Cost { seconds: once.seconds / acceptance.map_or(1.0, |chance| chance.value()), ..once };
    afford(cost, "n", |excess| format!("drawing H at n = {n} would take {excess}; add sampler = \"syndrome\""))
}

fn plausible_codimensions(point: &Point, deepest: usize) -> RangeInclusive<usize> {
    let CodeParameters { q, m, c, .. } = point.code;
    if let Some(c) = c {
        return c..=c;
    }
    // dim S falls δ short of its most with a chance of about q^(−δ·(δ + gap)).
    let rd = point.code.rd();
    let mut bounds = [point.code.rd(), m, point.code.entries()];
    bounds.sort_unstable();
    let is_plausible =
        |short: &usize| (short * (short + bounds[1] - bounds[0])) as f64 * libm::log2(q as f64) <= NEGLIGIBLE_BITS;
    let highest = rd - bounds[0] + (1..=bounds[0]).take_while(is_plausible).count();
    rd - bounds[0]..=highest.max(deepest)
}

pub fn decoding_cost(settings: &Settings, size: &ProblemSize) -> Result<Cost, Invalid> {
    afford(settings.cost(size), "decoder", |excess| {
        let ProblemSize { q, m, r, d, c } = size;
        let with_one_step = Settings { options: Options { max_steps: Some(1), ..settings.options }, ..*settings };
        let fix = match settings.decoder.about().faster_equivalent {
            Some(faster) => format!("use decoder = {faster}, which gives the same answers"),
            None if with_one_step.cost(size).excess().is_none() => {
                "lower max_steps or the parameters, or pick another decoder".into()
            }
            None => "lower the parameters, or pick another decoder".into(),
        };
        format!(
            "decoder = {} at q = {q}, m = {m}, r = {r}, d = {d} and codimension {c} would take {excess} a trial; {fix}",
            settings.decoder
        )
    })
}

/// Passes `cost` on, or refuses it with the message that `explain` makes from the excess.
pub fn afford(cost: Cost, key: &'static str, explain: impl FnOnce(String) -> String) -> Result<Cost, Invalid> {
    cost.excess().map_or(Ok(cost), |excess| Err(Invalid { key, message: explain(excess) }))
}
