//! A report as people read it: what goes into which column.

use std::collections::HashSet;

use super::figures::{Notation, both_ways, percent, percent_range, power_of_two, power_range};
use super::format::{Column, Format, Note, Page, Section, Table};
use super::summary::TIME_COLUMN;
use super::{Parameters, Printout, Report, Style, Summary, notes};
use crate::experiment::Shard;
use crate::number::{counted, grouped};
use crate::stats::{Expectation, LogNumber, Verdict};

impl Report {
    pub fn render(&self, style: Style) -> Printout {
        let parameters = Parameters::of(&self.jobs());
        let mut names: Vec<_> = parameters.names(Default::default()).iter().map(|name| name.plain()).collect();
        let are_distinct = names.iter().collect::<HashSet<_>>().len() == names.len();
        let shows_ids = (style.details || !are_distinct) && style.format != Format::Latex;
        if shows_ids {
            names = self.summaries.iter().map(|summary| summary.job().id()).collect();
        }
        let gather = |notes: &dyn Fn(&Summary) -> Vec<String>| {
            notes::gather(self.summaries.iter().map(notes), |row| names[row].clone())
        };
        let notes = gather(&|summary| summary.notes().into_iter().chain(summary.cause_of_width(None)).collect());
        let warnings = gather(&|summary| summary.warning().into_iter().collect());
        let page = || {
            let mut sections = match style.pivot {
                Some(key) => self.pivoted(&parameters, key),
                None => self.listed(&parameters, shows_ids, style.shows_time),
            };
            if style.details || self.summaries.len() == 1 {
                let weighted = self.summaries.iter().zip(&names).filter(|(summary, _)| summary.is_weighted());
                sections.extend(weighted.flat_map(|(summary, name)| strata_sections(summary, name)));
            }
            Page { name: self.name.clone(), remark: self.remark(), sections }
        };
        style.render(&mut self.rows(style.shows_time), &page, notes, warnings)
    }

    /// A row for each point.
    fn listed(&self, parameters: &Parameters, shows_ids: bool, shows_time: bool) -> Vec<Section> {
        let ids = shows_ids.then(|| self.column("point", &|summary| summary.job().id()).aligned_left());
        let (mut facts, mut values) = (parameters.facts(), Vec::new());
        match self.shared_trials() {
            Some(fact) => facts.push(fact),
            None => values.push(self.column("trials", &|summary| grouped(summary.rounds))),
        }
        values.push(self.column("successes", &|summary| {
            if summary.is_weighted() { String::new() } else { grouped(summary.total.successes()) }
        }));
        values.extend(self.rate_columns());
        values.extend(self.comparison_columns());
        values.extend(
            shows_time.then(|| self.column(TIME_COLUMN, &|summary| summary.decode_microseconds().unwrap_or_default())),
        );
        let table = Table::new(ids.into_iter().chain(parameters.columns()).collect(), values);
        [Section::Facts(facts), Section::Table(table)]
            .into_iter()
            .chain(self.about_verdicts().map(Section::Note))
            .collect()
    }

    pub(super) fn shared_trials(&self) -> Option<String> {
        let rounds = self.summaries[0].rounds;
        let scope =
            if self.summaries.iter().any(Summary::is_weighted) { " for each main kind of instance" } else { "" };
        self.summaries
            .iter()
            .all(|summary| summary.rounds == rounds)
            .then(|| format!("trials = {}{scope}", grouped(rounds)))
    }

    /// Those of a percentage.
    pub(super) fn decimals(&self) -> usize {
        if self.summaries.iter().any(|summary| summary.total.trials >= 10_000) { 3 } else { 2 }
    }

    fn column(&self, header: &str, cell: &dyn Fn(&Summary) -> String) -> Column {
        Column::numbers(header, self.summaries.iter().map(cell))
    }

    fn rate_columns(&self) -> Vec<Column> {
        let measured = |header, cell: &dyn Fn(&Summary) -> String| {
            self.column(header, &|summary| if summary.total.trials > 0 { cell(summary) } else { String::new() })
        };
        if self.has_rare_rates() {
            return vec![
                measured("failure", &|summary| failure_or_bound(summary, Notation::PowerOfTwo)),
                measured("95% interval", &|summary| power_range(summary.failure_interval)),
                measured("as decimal", &|summary| failure_or_bound(summary, Notation::Decimal)).dispensable(),
            ];
        }
        let decimals = self.decimals();
        vec![
            measured("rate", &|summary| percent(summary.estimate.success_rate().unwrap_or_default(), decimals)),
            measured("95% interval", &|summary| percent_range(summary.success_interval, decimals)),
            measured("failure", &|summary| failure_or_bound(summary, Notation::Decimal)).dispensable(),
            measured("as power", &|summary| failure_or_bound(summary, Notation::PowerOfTwo)).dispensable(),
        ]
    }

    fn comparison_columns(&self) -> [Column; 4] {
        let has_verdicts = self.summaries.iter().any(|summary| summary.verdict.is_some());
        let conclusion = |summary: &Summary| match summary.verdict {
            Some(Verdict::Differs) if summary.is_partial => "partial, differs".into(),
            _ if summary.is_partial => "partial".into(),
            verdict => verdict.map_or_else(String::new, |verdict| verdict.to_string()),
        };
        let write = |rate| if self.has_rare_rates() { power_of_two(rate) } else { Notation::Decimal.estimate(rate) };
        [
            self.column("predicted", &|summary| summary.predicted_failure.map_or_else(String::new, write)),
            self.column("claimed", &|summary| {
                summary.job().claimed.as_ref().map_or_else(String::new, ToString::to_string)
            }),
            self.column("expected", &|summary| match &summary.job().expect {
                Some(Expectation::ByStratum(_)) => "by stratum".into(),
                expect => expect.as_ref().map_or_else(String::new, ToString::to_string),
            }),
            self.column(if has_verdicts { "verdict" } else { "status" }, &conclusion).aligned_left(),
        ]
    }

    fn about_verdicts(&self) -> Option<Note> {
        let mut judged = self.summaries.iter().filter(|summary| summary.verdict.is_some()).peekable();
        judged.peek()?;
        let is_exact = |summary: &Summary| {
            !summary.is_weighted() || matches!(summary.job().expect, Some(Expectation::ByStratum(_)))
        };
        let (method, at_most) = if judged.all(is_exact) {
            ("verdicts are exact tests", "")
        } else {
            ("a weighted rate is judged by its interval", "at most ")
        };
        let percent = (100.0 * self.alpha) as f32;
        Some(Note::general(format!("{method}, with a false-alarm rate of {at_most}{percent}% for the whole run")))
    }

    /// What follows the name in a title.
    fn remark(&self) -> String {
        let shard = if self.shard == Shard::WHOLE { String::new() } else { format!(", shard {}", self.shard) };
        let partial = if self.is_partial() { ", partial results" } else { "" };
        format!("{}{shard}{partial}", counted(self.summaries.len() as u64, "point"))
    }
}

fn strata_sections(summary: &Summary, name: &str) -> [Section; 2] {
    let condition = match summary.design.left_out() {
        Some(LogNumber::ZERO) | None => String::new(),
        Some(chance) => format!(", given dim A·E = rd, which fails with a chance of about {}", both_ways(chance)),
    };
    let text = format!("Where the rate comes from{condition}:");
    [
        Section::Heading { label: Some(name.to_string()).filter(|name| !name.is_empty()), text },
        Section::Table(summary.terms_table()),
    ]
}

/// Without a failure, the upper bound says more than the zero. Of a mere range, the interval says all.
pub(super) fn failure_or_bound(summary: &Summary, notation: Notation) -> String {
    match summary.estimate.failure_rate().filter(|rate| *rate > LogNumber::ZERO) {
        _ if summary.is_only_a_range() => String::new(),
        Some(rate) => notation.estimate(rate),
        None if summary.failure_interval[1] == LogNumber::ZERO => "0".into(),
        None => format!("<{}", notation.upper_bound(summary.failure_interval[1])),
    }
}
