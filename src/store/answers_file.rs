//! `answers.toml`: the answers of a search as a spec, which `run` and `check --strict` take as it is.

use serde_json::Value;

use super::run_file::stored_keys;
use crate::engine::Progress;
use crate::experiment::{Estimator, Job, PointKey, Record};
use crate::report::printable;
use crate::search::{Evidence, Findings, Search};
use crate::spec::{Key, MAX_LABEL_LETTERS};
use crate::stats::{Count, Expectation, INTERVAL_ALPHA, LogNumber};

/// `None` if no search has an answer.
pub fn answers_toml(findings: &Findings) -> Option<String> {
    let mut jobs: Vec<(Job, LogNumber)> = Vec::new();
    for search in &findings.searches {
        for answer in search.answers() {
            let job = job_that_shows(answer, search);
            // A spec has one expectation for each point, so the strictest stands for the others.
            match jobs.iter_mut().find(|(known, _)| (known.point, known.seed) == (job.point, job.seed)) {
                Some(known) if known.1 > search.allowed() => *known = (job, search.allowed()),
                Some(_) => {}
                None => jobs.push((job, search.allowed())),
            }
        }
    }
    let cases: String = jobs.iter().map(|(job, _)| format!("\n[[case]]\n{}", case_of(job))).collect();
    let title = format!(
        "# The answers of the search {}. `lrpc-sim check --strict` on this file shows their failure rates again.",
        printable(&findings.name)
    );
    (!jobs.is_empty()).then(|| format!("{title}\n{cases}"))
}

fn job_that_shows(answer: &Evidence, search: &Search) -> Job {
    let job = answer.job();
    let name = job.label.clone().unwrap_or_else(|| job.point.settings.decoder.to_string());
    let level = search.goal.level.map_or_else(String::new, |level| format!(", {level} bits"));
    Job {
        label: Some(printable(&name).chars().take(MAX_LABEL_LETTERS - level.len()).collect::<String>() + &level),
        trials: trials_that_show(&answer.progress, search.allowed()),
        record: Record::Failures,
        expect: Some(Expectation::Floor(search.goal.target.clone())),
        ..job.clone()
    }
}

/// The `trials` with which a run is expected to show the bound that the search has shown.
///
/// A run has the search's seed, so it starts with the same trials. But it gives a minor stratum only a part of `trials`,
/// and so may need more than the search gave to any.
fn trials_that_show(progress: &Progress, allowed: LogNumber) -> u64 {
    let schedule = &progress.schedule;
    let estimate = progress.estimate();
    let is_enough = |rounds: u64| {
        let trials_of = |stratum| schedule.trials_in(stratum, schedule.length(rounds));
        let project = |stratum, count: Count| match trials_of(stratum) {
            fewer if fewer < count.trials => Count { failures: count.failures.min(fewer), trials: fewer },
            more => count.scaled_to(more),
        };
        let repeats_all =
            progress.tallies.iter().enumerate().all(|(stratum, tally)| trials_of(stratum) >= tally.trials);
        repeats_all || estimate.projected_upper_bound(project, INTERVAL_ALPHA) <= allowed
    };
    let mut rounds = progress.tallies.iter().map(|tally| tally.trials).max().unwrap_or(0).max(1);
    while !is_enough(rounds) {
        rounds *= 2;
    }
    rounds
}

/// The lines of a case: the label, and then every key that is not at its default.
fn case_of(job: &Job) -> String {
    let mut keys = stored_keys(job);
    keys.shift_remove("id");
    if job.point.estimator != Estimator::Plain {
        // The estimator decides it.
        keys.shift_remove(PointKey::Sampler.name());
    }
    let label = keys.shift_remove_entry("label");
    let is_default = |name: &str, value: &Value| {
        Key::find(name).and_then(|key| key.default) == Some(value.to_string().trim_matches('"'))
    };
    let write = |(name, value): (String, Value)| match value.as_u64() {
        // The integers of TOML end at 2⁶³, and a seed may be larger.
        Some(number) if i64::try_from(number).is_err() => format!("{name} = \"{number}\"\n"),
        _ => format!("{name} = {value}\n"),
    };
    let is_needed = |(name, value): &(String, Value)| name == "trials" || name == "decoder" || !is_default(name, value);
    label.into_iter().chain(keys).filter(is_needed).map(write).collect()
}
