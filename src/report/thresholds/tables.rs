//! The findings of `threshold` as tables for people: the answers, and the evidence for them.

use std::collections::BTreeSet;

use super::line::{Line, fixed_parameters, names_of_searches, parameters_of_searches, values_of};
use super::notes::describe_cause;
use super::rows::{attack_cell, attack_names};
use crate::experiment::{Estimator, KeySet, PointKey};
use crate::number::grouped;
use crate::report::columns::size_cells;
use crate::report::figures::{as_bound, decimal_range, percent, power_of_two, power_range};
use crate::report::format::{Cell, Column, Page, Section, Table};
use crate::report::{Parameter, Style};
use crate::search::{Decision, Evidence, Findings, Search, Walk};

/// How many of the values that were judged last a table of rare rates shows, without `--details`.
const LAST_VALUES: usize = 3;
/// A cell lists at most so many undecided candidates.
const MOST_LISTED: usize = 5;

pub(super) fn page(findings: &Findings, style: &Style) -> Page {
    let walk = findings.varied.walk;
    // A search by size has too many candidates for them to be shown unasked, and a paper wants only the answers.
    let shows_evidence =
        style.details || (walk != Walk::BySize && !style.format.is_latex() && style.columns.is_empty());
    let mut sections = Vec::new();
    for (search, name) in findings.searches.iter().zip(names_of_searches(findings)).filter(|_| shows_evidence) {
        if walk == Walk::BySize && !search.exclusions.is_empty() {
            let heading = "Why the earlier candidates are no answer".into();
            sections.push(Section::Support { name: name.clone(), heading, table: exclusions_table(search) });
        }
        if !search.evidence.is_empty() {
            let heading = if walk == Walk::BySize { "The candidates that were put to trials" } else { "" }.into();
            sections.push(Section::Support { name, heading, table: evidence_table(findings, search, style.details) });
        }
    }
    sections.push(Section::Table(if walk == Walk::BySize { schemes_table(findings) } else { answers_table(findings) }));
    let parameters = parameters_of_searches(findings);
    Page {
        name: findings.name.clone(),
        remark: subject(findings),
        subject: subject(findings),
        setting: parameters.caption(),
        is_partial: findings.searches.iter().any(|search| !search.is_over),
        facts: parameters.facts(),
        sections,
    }
}

/// What the searches look for.
fn subject(findings: &Findings) -> String {
    let goal = &findings.searches[0].goal;
    let sought = if findings.varied.walk == Walk::BySize { "key".into() } else { findings.varied.names() };
    let has_one_target = findings.searches.iter().all(|search| search.goal.target == goal.target);
    let rate = match goal.target.is_of_failure {
        _ if !has_one_target => "a failure rate of at most 2^-level".into(),
        true => format!("a failure rate of at most {}", goal.target),
        false => format!("a success rate of at least {}", goal.target),
    };
    let attacks = if goal.level.is_some() { ", and the bits of each attack on it" } else { "" };
    format!("the smallest {sought} with {rate}{attacks}")
}

/// The column of one key of the answers.
fn key_column(lines: &[Line], key: PointKey, header: &str) -> Column {
    let cell = |line: &Line| match line.answer {
        None if line.search.moving.contains(key) => line.lack().into(),
        _ => key.value(&line.job().point).to_string(),
    };
    Column::numbers(header, lines.iter().map(cell))
}

/// The answers of searches along a line or across a grid.
fn answers_table(findings: &Findings) -> Table {
    let lines = Line::all(findings);
    let is_grid = findings.varied.walk == Walk::Grid;
    let header = |key: PointKey| if is_grid { key.to_string() } else { format!("smallest {key}") };
    let mut values: Vec<_> = findings.varied.keys.iter().map(|key| key_column(&lines, key, &header(key))).collect();
    let key_bits = |line: &Line| {
        // The code of the paper's experiments, with k = 1, is no key.
        let code = line.answer.map(|answer| &answer.job().point.code).filter(|code| code.k > 1 || is_grid);
        let [(_, bits), ..] = size_cells(code);
        bits.for_people()
    };
    let undecided =
        |line: &Line| abridged(line.undecided().map(|evidence| values_of(findings, evidence, ":")).collect());
    values.push(Column::numbers("key_bits", lines.iter().map(key_bits)));
    values.push(Column::numbers("undecided", lines.iter().map(undecided)));
    Table::new(fixed_parameters(lines.iter().map(|line| (line.search, line.job()))).columns(), values)
}

/// The answers of searches by size: a paper's table of parameters.
fn schemes_table(findings: &Findings) -> Table {
    use PointKey::{D, Decoder, K, M, R};
    let lines = Line::all(findings);
    let shown_keys = findings.varied.keys.union(KeySet::from_iter([M, K, R, D]));
    let mut parameters = fixed_parameters(lines.iter().map(|line| (line.search, line.job())));
    parameters.varying.retain(
        |varying| !matches!(varying.parameter, Parameter::Key(key) if key == Decoder || shown_keys.contains(key)),
    );
    let mut names = parameters.columns();
    names.push(key_column(&lines, Decoder, Decoder.name()).aligned_left());

    let mut values: Vec<_> = shown_keys.iter().map(|key| key_column(&lines, key, key.name())).collect();
    let sizes: Vec<_> =
        lines.iter().map(|line| size_cells(line.answer.map(|answer| &answer.job().point.code))).collect();
    for in_bytes in [2, 3] {
        values.push(Column::of_cells(sizes[0][in_bytes].0, sizes.iter().map(|cells| &cells[in_bytes].1)));
    }
    let bound = |line: &Line| line.answer.map_or_else(String::new, |answer| as_bound(answer.failure_interval[1]));
    values.push(Column::numbers("failure", lines.iter().map(bound)));
    for name in attack_names(findings) {
        values.push(Column::numbers(name, lines.iter().map(|line| attack_cell(line.answer, name).for_people())));
    }
    Table::new(names, values)
}

fn exclusions_table(search: &Search) -> Table {
    let mut exclusions: Vec<_> = search.exclusions.iter().collect();
    exclusions.sort_by_key(|exclusion| exclusion.cause.reason);
    let causes: Vec<_> = exclusions.iter().map(|exclusion| Cell::UsersText(describe_cause(&exclusion.cause))).collect();
    let counts = Column::numbers("candidates", exclusions.iter().map(|exclusion| grouped(exclusion.count)));
    Table::new(vec![Column::of_cells("cause", causes.iter())], vec![counts])
}

fn evidence_table(findings: &Findings, search: &Search, details: bool) -> Table {
    let Findings { varied, .. } = findings;
    let is_weighted = search.first.point.estimator != Estimator::Plain;
    let mut shown: Vec<_> = search.evidence.iter().collect();
    if varied.walk != Walk::BySize {
        shown.sort_by_key(|evidence| varied.values(&evidence.job().point));
    }
    if !details && (is_weighted || varied.walk == Walk::Grid) {
        shown = near_answers(search, varied.walk, &shown);
    }
    let column =
        |header: &str, cell: &dyn Fn(&Evidence) -> String| Column::numbers(header, shown.iter().copied().map(cell));
    let names =
        varied.keys.iter().map(|key| column(key.name(), &|evidence| key.value(&evidence.job().point).to_string()));
    let mut values = vec![column("trials", &|evidence| grouped(evidence.progress.total().trials))];
    if is_weighted {
        let failure = |evidence: &Evidence| {
            let estimate = evidence.progress.estimate();
            match estimate.failure_rate() {
                Some(rate) if estimate.is_resolved() => power_of_two(rate),
                Some(_) => as_bound(evidence.failure_interval[1]),
                None => String::new(),
            }
        };
        values.push(column("failure", &failure));
        values.push(column("failure rate bounds", &|evidence| power_range(evidence.failure_interval)));
    } else {
        let rate = |evidence: &Evidence| {
            evidence.progress.estimate().success_rate().map_or_else(String::new, |rate| percent(rate, 3))
        };
        values.push(column("failures", &|evidence| grouped(evidence.progress.total().failures())));
        values.push(column("rate", &rate));
        values.push(column("failure rate bounds", &|evidence| decimal_range(evidence.failure_interval)));
    }
    let word = |evidence: &Evidence| {
        if evidence.decision == Decision::Misses { "misses" } else { evidence.decision.word() }.into()
    };
    values.push(column("decision", &word).aligned_left());
    Table::new(names.collect(), values)
}

/// The last few of the `sorted` candidates. On a grid it is each answer, with the nearest shorter code and the nearest
/// smaller field that were judged.
fn near_answers<'a>(search: &Search, walk: Walk, sorted: &[&'a Evidence]) -> Vec<&'a Evidence> {
    let answers = search.answers();
    if walk != Walk::Grid || answers.is_empty() {
        return sorted[sorted.len().saturating_sub(LAST_VALUES)..].to_vec();
    }
    let code = |evidence: &Evidence| evidence.job().point.code;
    let mut places = BTreeSet::new();
    for answer in answers {
        let own = sorted.iter().position(|evidence| code(evidence) == code(answer));
        let smaller_field = sorted.iter().rposition(|evidence| code(evidence).m < code(answer).m);
        places.extend([own, own.and_then(|own| own.checked_sub(1)), smaller_field].into_iter().flatten());
    }
    places.into_iter().map(|place| sorted[place]).collect()
}

fn abridged(values: Vec<String>) -> String {
    if values.len() <= MOST_LISTED {
        return values.join(", ");
    }
    format!("{} and {} more", values[..MOST_LISTED - 1].join(", "), values.len() + 1 - MOST_LISTED)
}
