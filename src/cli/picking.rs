//! Finding points of a stored run by id, label or parameters.

use anyhow::Result;

use crate::decoder::Kind;
use crate::engine::{Progress, Run};
use crate::error::{excerpt, refuse};
use crate::experiment::{Job, KeySet};
use crate::keyword::{advice, normalize, parse_switch};
use crate::number::{counted, parse_whole};
use crate::report::{Parameters, RowName, printable};
use crate::spec::{Flag, Role};
use crate::value::Value;

const MOST_SHOWN: usize = 12;

/// The indices of the points that have this id or label, and these values. There is at least one.
pub fn pick_points(run: &Run, name: Option<&str>, flags: &[Flag]) -> Result<Vec<usize>> {
    let jobs = || run.points.iter().map(|progress| &progress.job);
    let is_named = |job: &Job| name.is_none_or(|name| job.id() == name || has_label(job, name));
    if let Some(name) = name.filter(|_| !jobs().any(is_named)) {
        let names: Vec<_> =
            jobs().take(MOST_SHOWN).map(|job| job.label.as_deref().map_or_else(|| job.id(), printable)).collect();
        refuse!(
            "--point {} is not in this run; {}",
            excerpt(name),
            advice(name, &names.iter().map(String::as_str).collect::<Vec<_>>())
        );
    }
    let fits = |job: &Job| is_named(job) && flags.iter().all(|flag| has_value(job, flag));
    let picked: Vec<_> = jobs().enumerate().filter(|(_, job)| fits(job)).map(|(index, _)| index).collect();
    if picked.is_empty() {
        let wanted: Vec<_> = flags.iter().map(|(key, text)| format!("{} = {}", key.name, excerpt(text))).collect();
        refuse!(
            "no point of this run has {}; pick one of these:{}",
            wanted.join(" and "),
            list(&jobs().collect::<Vec<_>>())
        );
    }
    Ok(picked)
}

pub fn pick_one<'a>(run: &'a Run, picked: &[usize]) -> Result<&'a Progress> {
    match picked {
        [only] => Ok(&run.points[*only]),
        _ => refuse!(
            "{} fit; pick one with --point, or with flags such as -m:{}",
            counted(picked.len() as u64, "point"),
            list(&picked.iter().map(|&index| &run.points[index].job).collect::<Vec<_>>())
        ),
    }
}

fn has_label(job: &Job, text: &str) -> bool {
    job.label.as_deref() == Some(text.trim())
}

fn has_value(job: &Job, (key, text): &Flag) -> bool {
    let value = match key.role {
        Role::Point(key) => key.value(&job.point),
        Role::Seed(_) => job.seed.into(),
        Role::Single(_) => return has_label(job, text),
    };
    match value {
        Value::Empty => normalize(text) == "none",
        Value::Number(number) => parse_whole(text) == Ok(number),
        Value::Switch(switch) => parse_switch(text) == Ok(switch),
        Value::Word(word) => {
            normalize(&word) == normalize(text) || Kind::parse(text, &[]).is_ok_and(|kind| kind.name() == word)
        }
    }
}

fn list(jobs: &[&Job]) -> String {
    let line = |(job, name): (&&Job, RowName)| format!("\n  {}  {}", job.id(), name.plain());
    let names = Parameters::of(jobs).names(KeySet::default());
    let lines: String = jobs.iter().zip(names).take(MOST_SHOWN).map(line).collect();
    lines + if jobs.len() > MOST_SHOWN { "\n  …" } else { "" }
}
