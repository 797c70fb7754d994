//! What can be said of a search before any trial: that its target is out of reach, or that some of its input is idle.

use super::console;
use super::options::mention_doubts_about_t;
use crate::estimator::certain_failures;
use crate::experiment::{Estimator, Job, Point, Record};
use crate::report::advice::{ShortSyndrome, better_max_steps, short_syndrome, weighted_estimator_for, why_hopeless};
use crate::report::{power_at_most, power_of_two};
use crate::search::{Searches, Walk};
use crate::stats::LogNumber;

pub fn mention_doubts(searches: &Searches) {
    let findings = &searches.findings;
    if let Some(doubt) = findings.searches[0].goal.target.doubt("--target", "<=") {
        console::warn(&doubt);
    }
    // A search by size finds out for itself, at little cost, what stops its candidates.
    if findings.varied.walk != Walk::BySize {
        mention_doubts_about_t(findings.searches.iter().map(|search| search.first.point));
        mention_reach(searches);
    }
    if findings.searches.len() > 1 && findings.searches.iter().all(|search| search.candidates == 1) {
        let names = findings.varied.names();
        console::notice(&format!(
            "each search has only one {names}; give {names} a range, or pick another key with --vary"
        ));
    }
    let jobs = || findings.searches.iter().map(|search| &search.first);
    let given = [
        ("max_failures", jobs().any(|job| job.max_failures.is_some())),
        ("expect", jobs().any(|job| job.expect.is_some())),
        ("record", jobs().any(|job| job.record != Record::All)),
    ];
    for (name, _) in given.into_iter().filter(|(_, is_given)| *is_given) {
        console::notice(&format!("`{name}` has no effect on `threshold`"));
    }
}

fn mention_reach(searches: &Searches) {
    let mut causes = Vec::new();
    let mut unshowable = None;
    for (index, search) in searches.findings.searches.iter().enumerate() {
        match why_out_of_reach(searches.candidates(index).rev(), search.allowed()) {
            Some(cause) if causes.contains(&cause) => {}
            Some(cause) => causes.push(cause),
            None if unshowable.is_none() => {
                unshowable = Some(searches.least_target(index)).filter(|(least, _)| *least > search.allowed())
            }
            None => {}
        }
    }
    for cause in causes {
        console::warn(&format!("the target is out of reach: {cause}"));
    }
    if let Some((least, job)) = unshowable {
        console::warn(&format!(
            "these trials can never show the target for {}: even without a failure, its bound would be {}; {}",
            job.point.settings.decoder,
            power_at_most(least),
            how_to_lower_bound(&job)
        ));
    }
}

/// Why none of the candidates can reach the target, if that is known before any trial. The best comes first.
fn why_out_of_reach(candidates: impl Iterator<Item = Job>, allowed: LogNumber) -> Option<String> {
    let mut points = candidates.map(|job| job.point).peekable();
    let best = *points.peek()?;
    let is_too_short = |point: &Point| point.code.has_syndrome_model() && certain_failures(point) > allowed;
    if !points.all(|point| is_too_short(&point) || why_hopeless(&point).is_some()) {
        return None;
    }
    match short_syndrome(&best, allowed) {
        Some(ShortSyndrome { chance, long_enough: Some(code) }) => Some(format!(
            "{} fails whenever the syndrome is too short, which at n = {} has a chance of {} whatever m is; that needs n = {} (k = {}) or more",
            best.settings.decoder,
            best.code.n,
            power_of_two(chance),
            code.n,
            code.k
        )),
        Some(ShortSyndrome { chance, .. }) if why_hopeless(&best).is_none() => Some(format!(
            "a short syndrome has a chance of {}, and no n that this program takes is long enough; add syndromes",
            power_of_two(chance)
        )),
        _ => why_hopeless(&best),
    }
}

fn how_to_lower_bound(job: &Job) -> String {
    if let Some(steps) = better_max_steps(job, job.trials) {
        return format!("the decoder may run out of steps, so give --max-steps 1e{}", steps.ilog10());
    }
    match weighted_estimator_for(&job.point).filter(|&estimator| estimator != job.point.estimator) {
        _ if job.point.estimator == Estimator::Planted => {
            "`run --details` on one of its points lists what keeps the bound up".into()
        }
        Some(estimator) => format!("raise --trials, or use --estimator {estimator}"),
        None => "raise --trials".into(),
    }
}
