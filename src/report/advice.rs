//! What is valid about a point but probably not what was meant, and what to change.
//!
//! Every value that is suggested here has been through `changed`, so `run` accepts it.

use crate::algebra::subspace_count;
use crate::code::{CodeParameters, Structure};
use crate::decoder::{Guarantee, Kind, Options, ProblemSize, Rounds};
use crate::estimator::{Design, certain_failures, least_degree, stray_in_round, trial_cost};
use crate::experiment::{Estimator, Job, MAX_N, Point, Request};
use crate::stats::{INTERVAL_ALPHA, LogNumber, RandomMatrix};

/// A codimension that is rarer than this is not worth a word, unless it has a stratum.
const NOTABLE_CHANCE: f64 = 0.01;
/// A t is recommended only if a round with it meets a stray at most this often.
const TOLERATED_STRAYS: f64 = 1e-3;

/// The point with some keys changed, if `run` would accept it.
pub fn changed(point: &Point, change: impl FnOnce(&mut Request)) -> Option<Point> {
    let mut request = Request { modulus: None, ..point.request() };
    change(&mut request);
    Point::try_from(&request).ok().filter(|other| trial_cost(other).is_ok())
}

/// The better of the weighted estimators that a point accepts.
pub fn weighted_estimator_for(point: &Point) -> Option<Estimator> {
    let accepts = |estimator: &Estimator| changed(point, |request| request.estimator = Some(*estimator)).is_some();
    [Estimator::Planted, Estimator::Stratified].into_iter().find(accepts)
}

/// Why a point's t will not work.
pub struct DoubtAboutT {
    /// What goes wrong, in words that are the same for every m.
    pub problem: String,
    pub advice: String,
}

/// Says so if the draws of the decoder's rounds never or seldom fit in the V of dimension d − c that an element of E needs.
pub fn doubt_about_t(point: &Point) -> Option<DoubtAboutT> {
    let law = point.syndrome_law();
    let c = point.code.c.unwrap_or(law.least_codimension().max(1));
    let size @ ProblemSize { q, m, r, d, .. } = point.size(c);
    let rounds @ Rounds { t, draw } = point.settings.rounds(&size)?;
    let is_met =
        point.code.c.is_some() || point.estimator != Estimator::Plain || law.codimension(c).value() > NOTABLE_CHANCE;
    if !is_met || !(1..d).contains(&c) || m < r * d {
        return None;
    }
    let found_per_round = rounds.lines_found(&size);
    let runs_out = found_per_round < 1.0 && found_per_round * (point.settings.max_steps() as f64) < r as f64;
    let (verdict, span) = match draw.least_rank(q, t) {
        rank if rank == d => ("cannot succeed", "always span all of A".into()),
        rank if rank > d - c => ("seldom succeeds", format!("always span more than d - c = {} dimensions", d - c)),
        _ if runs_out && t > d - c => {
            ("seldom succeeds", format!("nearly always span more than d - c = {} dimensions", d - c))
        }
        _ => return None,
    };
    let origin = if point.settings.options.t.is_none() { " (the paper's formula)" } else { "" };
    Some(DoubtAboutT {
        problem: format!(
            "t = {t}{origin} {verdict} at q = {q}, r = {r}, d = {d} and codimension {c}, since {t} {draw} elements {span}"
        ),
        advice: advise_t(point, &size, rounds),
    })
}

/// Advice on a better t. Fewer elements meet in more of E, and so need fewer rounds, until strays come in.
fn advise_t(point: &Point, size: &ProblemSize, too_large: Rounds) -> String {
    let ProblemSize { q, r, d, c, .. } = *size;
    let draw = too_large.draw;
    let is_safe = |&t: &usize| stray_in_round(size, Rounds { t, draw }).value() <= TOLERATED_STRAYS;
    let end = too_large.t.min(draw.most(q, d - c).min(2 * d) + 1);
    let Some(quickest) = (1..end).find(is_safe) else {
        let fix = if completion_helps(point, c) {
            "try decoder = completion"
        } else {
            "only a larger m or a longer syndrome helps"
        };
        return format!("a smaller t meets strays in a field this small, so {fix}");
    };
    // Up to this t, every round finds some of E.
    let safest = (d - c).min((r - 1) / c);
    if safest > quickest {
        format!("-t {safest} works, and -t {quickest} needs the fewest rounds")
    } else {
        format!("-t {quickest} works")
    }
}

/// Whether `completion` takes the point and usually decodes at this codimension. It needs a field in which E is the only
/// support with its product, and an element of E that adds at most d − 2 dimensions to S.
fn completion_helps(point: &Point, c: usize) -> bool {
    let ProblemSize { q, m, r, d, .. } = point.size(c);
    if d < 3 || m <= r * (d + 1) {
        return false;
    }
    let adds_few = RandomMatrix { q, rows: c, columns: d }.codimension_at_least(2);
    subspace_count(q, r, 1) * adds_few.value() >= 1.0
        && changed(point, |request| {
            request.decoder = Some(Kind::Completion);
            request.max_steps = None;
        })
        .is_some()
}

/// Why the decoder cannot succeed, in the numbers that are the cause.
pub fn why_hopeless(point: &Point) -> Option<String> {
    why_too_short(point).or_else(|| why_field_too_small(point))
}

fn why_too_short(point: &Point) -> Option<String> {
    let code = &point.code;
    let decoder = point.settings.decoder;
    let rd = code.rd();
    let c = code.c.unwrap_or(rd.saturating_sub(code.entries()));
    let must_fail = |c| point.settings.guarantee(&point.size(c)) == Guarantee::AlwaysFails;
    if !must_fail(c) {
        return None;
    }
    let Some(most) = (0..c).rfind(|&c| !must_fail(c)) else {
        return Some(match point.settings.options.max_steps.filter(|_| code.d.total() > 1) {
            Some(steps) => {
                format!("{decoder} cannot succeed with max_steps = {steps}, which is less than the q^r elements of E")
            }
            None => format!("{decoder} cannot succeed with d = 1"),
        });
    };
    let needs = if most == 0 { "all".into() } else { format!("all but {most}") };
    let cause = match code.c {
        Some(c) if completion_helps(point, c) => {
            format!("c = {c} leaves out {c}; lower c to {most}, or use decoder = completion")
        }
        Some(c) => format!("c = {c} leaves out {c}; lower c to {most}"),
        None => {
            let checks = (rd - most).div_ceil(code.family.syndromes);
            format!("a syndrome has only n - k = {} entries; it takes n - k = {checks} or more", code.checks())
        }
    };
    Some(format!(
        "{decoder} cannot succeed, since it needs S to have {needs} of the rd = {rd} dimensions of A·E, and {cause}"
    ))
}

fn why_field_too_small(point: &Point) -> Option<String> {
    let CodeParameters { m, r, d, .. } = point.code;
    let decoder = point.settings.decoder;
    let needed = least_degree(point).filter(|&needed| m < needed)?;
    let verdict = if decoder.about().returns_whole_colon { "cannot" } else { "can hardly" };
    let fix = match changed(point, |request| request.m = Some(needed)) {
        Some(_) => format!("r = {r} and d = {d} need m = {needed} or more"),
        None => format!("lower r = {r} or d = {d}"),
    };
    Some(format!(
        "{decoder} {verdict} succeed in so small a field, where elements outside E pass for part of it; {fix}"
    ))
}

/// A syndrome that is too short for the decoder more often than a target allows.
pub struct ShortSyndrome {
    pub chance: LogNumber,
    /// The shortest code for which it is not, if there is one. An ideal code keeps its rate.
    pub long_enough: Option<CodeParameters>,
}

pub fn short_syndrome(point: &Point, allowed: LogNumber) -> Option<ShortSyndrome> {
    let code @ CodeParameters { n, k, family, .. } = point.code;
    let chance = |code| certain_failures(&Point { code, ..*point });
    if code.c.is_some() || !code.has_syndrome_model() || chance(code) <= allowed {
        return None;
    }
    let is_ideal = family.structure == Structure::Ideal;
    let step = if is_ideal { n / code.checks() } else { code.r.count() };
    let with_length = |n: usize| CodeParameters { n, k: if is_ideal { n - n / step } else { k }, ..code };
    let shortest = (n..=MAX_N).step_by(step).map(with_length).find(|&longer| chance(longer) <= allowed);
    let is_accepted = |longer: &CodeParameters| {
        changed(point, |request| *request = Request { n: Some(longer.n), k: Some(longer.k), ..*request }).is_some()
    };
    Some(ShortSyndrome { chance: chance(code), long_enough: shortest.filter(is_accepted) })
}

/// A higher `max_steps` that the point accepts, if the decoder's step limit is what keeps the upper bound of a planted job
/// up. It is the least power of ten that does about as well as any.
pub fn better_max_steps(job: &Job, trials: u64) -> Option<u64> {
    /// A bound that falls by less than this factor has not really moved.
    const GAIN: f64 = 2.0;
    let present = job.point.settings.options.max_steps.filter(|_| job.point.estimator == Estimator::Planted)?;
    let least_bound = |point: Point| {
        let design = Design::of(&Job { point, ..job.clone() });
        design.estimate_without_trials().least_upper_bound(trials, INTERVAL_ALPHA)
    };
    let higher = (1..=Options::MAX_STEPS.ilog10()).map(|power| 10u64.pow(power)).filter(|&steps| steps > present);
    let with_steps =
        |steps| Some((steps, least_bound(changed(&job.point, |request| request.max_steps = Some(steps))?)));
    let bounds: Vec<_> = higher.map_while(with_steps).collect();
    let good_enough = bounds.last()?.1 * LogNumber::new(GAIN);
    let (steps, _) = bounds.into_iter().find(|(_, bound)| *bound <= good_enough)?;
    (good_enough < least_bound(job.point)).then_some(steps)
}
