//! The answers of `threshold` for people, with their evidence.

use super::{Finding, Thresholds};
use crate::engine::{Decision, Evidence, Search, THRESHOLD_ALPHA};
use crate::estimator::Design;
use crate::experiment::{Estimator, Shard};
use crate::number::{counted, grouped};
use crate::report::Summary;
use crate::report::figures::{both_ways, decimal_range, percent, power_of_two, power_range};
use crate::report::format::{Column, Note, Page, Section, Table};
use crate::report::strata::name_stratum;
use crate::stats::LogNumber;

/// Without `--details`, a table of rare rates has only so many of the last values that were judged.
const LAST_VALUES: usize = 3;

impl Thresholds {
    pub(super) fn notes(&self, search: &Search) -> Vec<String> {
        let answer = search.answers().first().copied();
        let mut notes = answer.or(search.evidence.last()).map_or_else(Vec::new, |evidence| summary(evidence).notes());
        let closest = Finding { search, answer }.undecided().last();
        notes.extend(closest.and_then(|evidence| summary(evidence).cause_of_width(Some(search.allowed))));
        notes.extend(self.main_cause(search).filter(|_| answer.is_none() && search.is_over));
        notes.extend(self.about_open_pairs(search));
        notes
    }

    /// What keeps the last candidate from the target, where that is not the syndrome that was told of at the start.
    fn main_cause(&self, search: &Search) -> Option<String> {
        let last = search
            .evidence
            .last()
            .filter(|last| last.decision == Decision::Misses && last.progress.total().trials > 0)?;
        let strata = summary(last).strata();
        let main = strata.iter().max_by(|a, b| a.contribution.log2().total_cmp(&b.contribution.log2()))?;
        let fix = if main.stratum.is_planted() { "a larger m makes them rarer" } else { "`run` shows the others" };
        let (place, cause) = (self.varied.describe(&last.progress.job), name_stratum(&main.stratum));
        Some(format!("even at {place}, one kind of instance ({cause}) adds {}; {fix}", power_of_two(main.contribution)))
    }

    /// Undecided pairs that no answer beats are missing from the list, if they do reach the target.
    fn about_open_pairs(&self, search: &Search) -> Option<String> {
        let (code, answers) = (|evidence: &Evidence| evidence.progress.job.point.code, search.answers());
        let is_open = |pair: &&Evidence| {
            let is_beaten =
                answers.iter().any(|answer| code(answer).m <= code(pair).m && code(answer).n <= code(pair).n);
            search.is_grid && pair.decision == Decision::Undecided && !is_beaten
        };
        let mut open = search.evidence.iter().filter(is_open);
        let (first, count) = (open.next()?, 1 + open.count() as u64);
        let (place, bounds) = (self.varied.describe(&first.progress.job), power_range(first.failure_interval));
        Some(format!(
            "the list leaves out {} that may reach the target, from {place} on, whose bounds are {bounds}",
            counted(count, "undecided pair")
        ))
    }

    /// Says so if the instances that the bounds leave out could overturn a decision.
    pub(super) fn warning(&self, search: &Search) -> Option<String> {
        search.evidence.iter().rev().find_map(|evidence| {
            let (left_out, [low, high]) = (Design::of(&evidence.progress.job).left_out()?, evidence.failure_interval);
            let could_turn = match evidence.decision {
                Decision::Reaches => high + left_out > search.allowed,
                Decision::Misses => low * LogNumber::new(left_out.complement()) <= search.allowed,
                Decision::Undecided => false,
            };
            could_turn.then(|| {
                format!(
                    "the case dim A·E < rd is left out, and at {} its chance of about {} could change the answer; {}",
                    self.varied.describe(&evidence.progress.job),
                    both_ways(left_out),
                    summary(evidence).fuller_estimator()
                )
            })
        })
    }

    pub(super) fn page(&self, details: bool) -> Page {
        let parameters = self.parameters(self.searches.iter().map(|search| &search.jobs[0]));
        let mut sections = vec![Section::Facts(parameters.facts())];
        for (search, name) in self
            .searches
            .iter()
            .zip(parameters.names(Default::default()).iter().map(|name| name.plain()))
            .filter(|(search, _)| !search.evidence.is_empty())
        {
            sections.extend((!name.is_empty()).then(|| Section::Heading { label: Some(name), text: String::new() }));
            sections.push(Section::Table(self.evidence_table(search, details)));
        }
        let allowed =
            if self.target.is_of_failure { both_ways(self.target.failure) } else { self.target.failure.scientific(3) };
        let confidence = 100.0 * (1.0 - THRESHOLD_ALPHA);
        let mut method = format!(
            "the target allows a failure rate of {allowed}. The bounds of one search hold together at {confidence}% confidence"
        );
        if let [_, length] = self.varied.keys[..] {
            method += &format!(
                ". To skip pairs, it assumes that at one m, a longer syndrome never fails more often, and bisects {}",
                length.name()
            );
        }
        sections.extend([Section::Note(Note::general(method)), Section::Table(self.answer_table())]);
        let goal = if self.target.is_of_failure { "a failure rate of at most" } else { "a success rate of at least" };
        let partial = if self.searches.iter().all(|search| search.is_over) { "" } else { ", partial results" };
        let remark = format!("the smallest {} with {goal} {}{partial}", self.varied.names(), self.target);
        Page { name: self.name.clone(), remark, sections }
    }

    fn answer_table(&self) -> Table {
        let findings = self.findings();
        let column = |header: &str, cell: &dyn Fn(Finding) -> String| {
            Column::numbers(header, findings.iter().copied().map(cell))
        };
        let mut values = Vec::new();
        for key in &self.varied.keys {
            let header =
                if self.varied.keys.len() == 1 { format!("smallest {}", key.name()) } else { key.name().into() };
            values.push(column(&header, &|finding| match finding.answer {
                Some(_) => key.value(&finding.job().point).to_string(),
                None => if finding.search.is_over { "none" } else { "unfinished" }.into(),
            }));
        }
        // The code of the paper's experiments is no key.
        let key_bits =
            |finding: Finding| finding.key_bits().filter(|_| finding.job().point.code.k > 1 || finding.search.is_grid);
        values.push(column("key_bits", &|finding| {
            key_bits(finding).map_or_else(String::new, |bits| grouped(bits.ceil() as u64))
        }));
        values.push(column("undecided", &|finding| abridged(self.undecided(finding))));
        Table::new(self.parameters(findings.iter().map(|finding| finding.job())).columns(), values)
    }

    fn evidence_table(&self, search: &Search, details: bool) -> Table {
        let is_weighted = search.jobs[0].point.estimator != Estimator::Plain;
        let mut shown: Vec<_> = search.evidence.iter().collect();
        shown.sort_by_key(|evidence| self.varied.values(&evidence.progress.job));
        if !details && (is_weighted || search.is_grid) {
            shown = near_answers(search, &shown);
        }
        let column =
            |header: &str, cell: &dyn Fn(&Evidence) -> String| Column::numbers(header, shown.iter().copied().map(cell));
        let names = self
            .varied
            .keys
            .iter()
            .map(|key| column(key.name(), &|evidence| key.value(&evidence.progress.job.point).to_string()));
        let mut values = vec![column("trials", &|evidence| grouped(evidence.progress.total().trials))];
        if is_weighted {
            let resolved_rate = |evidence: &Evidence| {
                let estimate = evidence.progress.estimate();
                estimate.failure_rate().filter(|_| estimate.is_resolved()).map_or_else(String::new, power_of_two)
            };
            values.push(column("failure", &resolved_rate));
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
}

/// On a grid, each answer with the nearest shorter code and the nearest smaller field that were judged.
fn near_answers<'a>(search: &Search, sorted: &[&'a Evidence]) -> Vec<&'a Evidence> {
    let answers = search.answers();
    if !search.is_grid || answers.is_empty() {
        return sorted[sorted.len().saturating_sub(LAST_VALUES)..].to_vec();
    }
    let code = |evidence: &Evidence| evidence.progress.job.point.code;
    let mut places = std::collections::BTreeSet::new();
    for answer in answers {
        let own = sorted.iter().position(|evidence| code(evidence) == code(answer));
        let smaller_field = sorted.iter().rposition(|evidence| code(evidence).m < code(answer).m);
        places.extend([own, own.and_then(|own| own.checked_sub(1)), smaller_field].into_iter().flatten());
    }
    places.into_iter().map(|place| sorted[place]).collect()
}

fn summary(evidence: &Evidence) -> Summary {
    Summary::of(&evidence.progress, Shard::WHOLE, THRESHOLD_ALPHA)
}

fn abridged(values: Vec<String>) -> String {
    if values.len() <= 5 {
        values.join(", ")
    } else {
        format!("{} and {} more", values[..4].join(", "), values.len() - 4)
    }
}
