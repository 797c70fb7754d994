//! A run's report as people read it: what goes into which column, and the notes below.

use std::collections::HashSet;

use super::figures::{Notation, both_ways, percent, percent_range, power_range};
use super::format::{Column, NestedRow, Page, Row, RowName, Section, Table};
use super::notes::{Notes, Remark, Topic};
use super::pivot::PivotSource;
use super::summary::TIME_COLUMN;
use super::{Parameters, Report, Results, Style, Summary};
use crate::experiment::{KeySet, Shard};
use crate::number::{counted, grouped};
use crate::stats::{Expectation, LogNumber, Verdict};

/// Working out advice takes a while, so only so many rows get any.
const MOST_ADVISED_ROWS: usize = 500;

impl Results for Report {
    fn rows(&self, style: &Style) -> Vec<NestedRow> {
        self.usual_rows(style.shows_time)
    }

    fn full_rows(&self, style: &Style) -> Box<dyn Iterator<Item = Row> + '_> {
        Box::new(self.rows_with_every_column(style.shows_time))
    }

    fn page(&self, style: &Style) -> Page {
        let parameters = Parameters::of(&self.jobs());
        let (names, shows_ids) = self.row_names(&parameters, style);
        let mut sections = vec![Section::Table(self.table(&parameters, shows_ids, style.shows_time))];
        if style.details {
            let weighted = self.summaries.iter().zip(names).filter(|(summary, _)| summary.is_weighted());
            sections.extend(weighted.map(|(summary, name)| terms_section(summary, name)));
        }
        Page {
            name: self.name.clone(),
            remark: self.remark(),
            subject: if self.has_rare_rates() { "decoding failure rates" } else { "success rates" }.into(),
            setting: parameters.caption(),
            is_partial: self.is_partial(),
            facts: parameters.facts().into_iter().chain(self.shared_trials()).collect(),
            sections,
        }
    }

    fn notes(&self, style: &Style) -> Notes {
        let (names, _) = self.row_names(&Parameters::of(&self.jobs()), style);
        let mut notes = Notes::new(names);
        for (row, summary) in self.summaries.iter().enumerate() {
            summary.conditions().into_iter().for_each(|remark| notes.add(row, remark));
            if row < MOST_ADVISED_ROWS {
                let width = summary.cause_of_width(None).map(|text| Remark::new(Topic::Width, text));
                summary.cause_of_failures().into_iter().chain(width).for_each(|remark| notes.add(row, remark));
            }
        }
        if let Some(method) = self.about_verdicts().filter(|_| style.pivot.is_none()) {
            notes.add_general(Remark::new(Topic::Method, method));
        }
        notes.has_hidden_tables = self.summaries.iter().any(Summary::is_weighted);
        notes.warn(self.summaries.iter().enumerate().filter_map(|(row, summary)| Some((row, summary.warning()?))));
        notes
    }

    fn pivot_source(&self) -> Option<PivotSource<'_>> {
        let has_rare_rates = self.has_rare_rates();
        let decimals = self.percent_decimals();
        let cell = |summary: &Summary| {
            let rate = match summary.estimate.success_rate() {
                None => return "no trials".into(),
                Some(_) if has_rare_rates => summary.failure(Notation::PowerOfTwo),
                Some(rate) => percent(rate, decimals),
            };
            if summary.is_partial { rate + " (partial)" } else { rate }
        };
        Some(PivotSource {
            jobs: self.jobs(),
            parameters: Parameters::of(&self.jobs()),
            cells: self.summaries.iter().map(cell).collect(),
            meaning: if has_rare_rates { "failure rates" } else { "success rates" }.into(),
        })
    }
}

impl Report {
    /// The name of each row, and whether those are the points' ids. No paper wants the ids.
    fn row_names(&self, parameters: &Parameters, style: &Style) -> (Vec<RowName>, bool) {
        let names = parameters.names(KeySet::default());
        let are_distinct = names.iter().collect::<HashSet<_>>().len() == names.len();
        if (style.details || !are_distinct) && !style.format.is_latex() {
            let id = |summary: &Summary| RowName { label: None, values: summary.job().id() };
            return (self.summaries.iter().map(id).collect(), true);
        }
        (names, false)
    }

    /// A row for each point.
    fn table(&self, parameters: &Parameters, shows_ids: bool, shows_time: bool) -> Table {
        let ids = shows_ids.then(|| self.column("point", &|summary| summary.job().id()).aligned_left());
        let mut values = Vec::new();
        if self.shared_trials().is_none() {
            values.push(self.column("trials", &|summary| grouped(summary.rounds)));
        }
        values.push(self.column("successes", &|summary| {
            if summary.is_weighted() { String::new() } else { grouped(summary.total.successes()) }
        }));
        values.extend(self.rate_columns());
        values.extend(self.comparison_columns());
        if shows_time {
            values.push(self.column(TIME_COLUMN, &|summary| summary.decode_microseconds().unwrap_or_default()));
        }
        Table::new(ids.into_iter().chain(parameters.columns()).collect(), values)
    }

    fn shared_trials(&self) -> Option<String> {
        let rounds = self.summaries[0].rounds;
        let scope =
            if self.summaries.iter().any(Summary::is_weighted) { " for each main kind of instance" } else { "" };
        self.summaries
            .iter()
            .all(|summary| summary.rounds == rounds)
            .then(|| format!("trials = {}{scope}", grouped(rounds)))
    }

    /// The decimals of every percentage in the table.
    fn percent_decimals(&self) -> usize {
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
            let as_decimal = |summary: &Summary| {
                if summary.is_only_a_range() { String::new() } else { summary.failure(Notation::Decimal) }
            };
            return vec![
                measured("failure", &|summary| summary.failure(Notation::PowerOfTwo)),
                measured("95% interval", &|summary| power_range(summary.failure_interval)),
                measured("as decimal", &as_decimal).dispensable(),
            ];
        }
        let decimals = self.percent_decimals();
        vec![
            measured("rate", &|summary| percent(summary.estimate.success_rate().unwrap_or_default(), decimals)),
            measured("95% interval", &|summary| percent_range(summary.success_interval, decimals)),
            measured("failure", &|summary| summary.failure(Notation::Decimal)).dispensable(),
            measured("as power", &|summary| summary.failure(Notation::PowerOfTwo)).dispensable(),
        ]
    }

    fn comparison_columns(&self) -> [Column; 4] {
        let has_verdicts = self.summaries.iter().any(|summary| summary.verdict.is_some());
        let conclusion = |summary: &Summary| match summary.verdict {
            Some(Verdict::Differs) if summary.is_partial => "partial, differs".into(),
            _ if summary.is_partial => "partial".into(),
            verdict => verdict.map_or_else(String::new, |verdict| verdict.to_string()),
        };
        let notation = self.notation();
        [
            self.column("predicted", &|summary| {
                summary.predicted_failure.map_or_else(String::new, |rate| notation.estimate(rate))
            }),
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

    fn about_verdicts(&self) -> Option<String> {
        let mut judged = self.summaries.iter().filter(|summary| summary.verdict.is_some()).peekable();
        judged.peek()?;
        let is_exact = |summary: &Summary| {
            !summary.is_weighted() || matches!(summary.job().expect, Some(Expectation::ByStratum(_)))
        };
        let method = if judged.all(is_exact) {
            "verdicts are exact tests, with a false-alarm rate of"
        } else {
            "a weighted rate is judged by its interval, with a false-alarm rate of at most"
        };
        Some(format!("{method} {}% for the whole run", (100.0 * self.alpha) as f32))
    }

    /// What follows the name in a title.
    fn remark(&self) -> String {
        let shard = if self.shard == Shard::WHOLE { String::new() } else { format!(", shard {}", self.shard) };
        format!("{}{shard}", counted(self.summaries.len() as u64, "point"))
    }
}

fn terms_section(summary: &Summary, name: RowName) -> Section {
    let condition = match summary.design.left_out().filter(|&chance| chance > LogNumber::ZERO) {
        Some(chance) => format!(", given dim A·E = rd, which fails with a chance of about {}", both_ways(chance)),
        None => String::new(),
    };
    Section::Support {
        name,
        heading: format!("Where the rate and its upper bound come from{condition}"),
        table: summary.terms_table(),
    }
}
