//! A report as people read it: what goes into which column.

use super::figures::{both_ways, decimal, percent, percent_range, power_of_two, power_range};
use super::format::{Column, Page, Section, Table};
use super::{Parameters, Printout, Report, Style, Summary, notes};
use crate::experiment::Shard;
use crate::number::{counted, grouped};
use crate::stats::{Chance, Expectation, Verdict};

impl Report {
    pub fn render(&self, style: Style) -> Printout {
        let gather = |notes: &dyn Fn(&Summary) -> Vec<String>| {
            notes::gather(self.summaries.iter().map(notes), |row| self.summaries[row].job().id())
        };
        let notes = gather(&|summary| summary.notes().into_iter().chain(summary.cause_of_width()).collect());
        let warnings = gather(&|summary| summary.warning().into_iter().collect());
        style.format.render(&mut self.rows(), &|| self.page(style.details), notes, warnings)
    }

    fn page(&self, details: bool) -> Page {
        let (parameters, summaries) = (Parameters::of(&self.jobs(), &[]), &self.summaries);
        let mut columns = vec![
            self.column("point", &|summary| summary.job().id()).aligned_left(),
            Column::of_labels(&parameters.labels),
        ];
        columns.extend(parameters.varying.iter().map(|(key, values)| Column::of_values(key, values)));
        let (mut facts, trials) = (parameters.facts(), |summary: &Summary| summary.progress.tallies[0].trials);
        let per_stratum = if summaries.iter().any(Summary::is_weighted) { " a stratum" } else { "" };
        if summaries.iter().all(|summary| trials(summary) == trials(&summaries[0])) {
            facts.push(format!("trials = {}{per_stratum}", grouped(trials(&summaries[0]))));
        } else {
            columns.push(self.column(&format!("trials{per_stratum}"), &|summary| grouped(trials(summary))));
        }
        columns.push(self.column("successes", &|summary| {
            if summary.is_weighted() { String::new() } else { grouped(summary.total.successes()) }
        }));
        columns.extend(self.rate_columns());
        columns.extend(self.comparison_columns());

        let mut sections = vec![Section::Facts(facts), Section::Table(Table::new(columns))];
        sections.extend(self.about_verdicts().map(Section::Text));
        if details || summaries.len() == 1 {
            sections.extend(summaries.iter().filter(|summary| summary.is_weighted()).flat_map(strata_sections));
        }
        Page { name: self.name.clone(), remark: self.remark(), sections }
    }

    fn column(&self, header: &str, cell: &dyn Fn(&Summary) -> String) -> Column {
        Column::numbers(header, self.summaries.iter().map(cell))
    }

    fn rate_columns(&self) -> Vec<Column> {
        let measured = |header, cell: &dyn Fn(&Summary) -> String| {
            self.column(header, &|summary| summary.estimate.failure_rate().map_or_else(String::new, |_| cell(summary)))
        };
        if self.has_rare_rates() {
            return vec![
                measured("failure", &|summary| failure_or_bound(summary, power_of_two)),
                measured("95% interval", &|summary| power_range(summary.failure_interval)),
                measured("as decimal", &|summary| failure_or_bound(summary, decimal)).dispensable(),
            ];
        }
        let decimals = if self.summaries.iter().any(|summary| summary.total.trials >= 10_000) { 3 } else { 2 };
        vec![
            measured("rate", &|summary| percent(summary.estimate.success_rate().unwrap_or_default(), decimals)),
            measured("95% interval", &|summary| percent_range(summary.success_interval, decimals)),
            measured("failure", &|summary| failure_or_bound(summary, decimal)).dispensable(),
            measured("as power", &|summary| failure_or_bound(summary, power_of_two)).dispensable(),
        ]
    }

    fn comparison_columns(&self) -> [Column; 4] {
        let has_verdicts = self.summaries.iter().any(|summary| summary.verdict.is_some());
        let conclusion = |summary: &Summary| match summary.verdict {
            Some(Verdict::Differs) if summary.is_partial => "partial, differs".into(),
            _ if summary.is_partial => "partial".into(),
            verdict => verdict.map_or_else(String::new, |verdict| verdict.to_string()),
        };
        let write = if self.has_rare_rates() { power_of_two } else { decimal };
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

    fn about_verdicts(&self) -> Option<String> {
        let mut judged = self.summaries.iter().filter(|summary| summary.verdict.is_some()).peekable();
        judged.peek()?;
        let is_exact = |summary: &Summary| {
            !summary.is_weighted() || matches!(summary.job().expect, Some(Expectation::ByStratum(_)))
        };
        let (method, at_most) = if judged.all(is_exact) {
            ("Verdicts are exact tests", "")
        } else {
            ("A weighted rate is judged by its interval", "at most ")
        };
        Some(format!(
            "{method}, with a false-alarm rate of {at_most}{}% for the whole run.",
            (100.0 * self.alpha) as f32
        ))
    }

    /// What follows the name in a title.
    fn remark(&self) -> String {
        let shard = if self.shard == Shard::WHOLE { String::new() } else { format!(", shard {}", self.shard) };
        let partial = if self.is_partial() { ", partial results" } else { "" };
        format!("{}{shard}{partial}", counted(self.summaries.len() as u64, "point"))
    }
}

fn strata_sections(summary: &Summary) -> [Section; 2] {
    let condition = match summary.design.left_out() {
        Some(Chance::ZERO) | None => String::new(),
        Some(chance) => format!(", given dim A·E = rd, which fails with a chance of about {}", both_ways(chance)),
    };
    let text = format!("Strata of {}{condition}:", summary.job().id());
    [Section::Heading { label: summary.job().label.clone(), text }, Section::Table(summary.strata_table())]
}

/// Without a failure, the upper bound says more than the zero.
fn failure_or_bound(summary: &Summary, write: fn(Chance) -> String) -> String {
    match summary.estimate.failure_rate().filter(|rate| *rate > Chance::ZERO) {
        Some(rate) => write(rate),
        None if summary.failure_interval[1] == Chance::ZERO => "0".into(),
        None => format!("<{}", write(summary.failure_interval[1])),
    }
}
