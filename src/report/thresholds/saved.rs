//! The results of a search whose folder has its counts and its `thresholds.csv`, but not what was searched for.

use anyhow::{Result, ensure};

use crate::keyword::intern;
use crate::report::format::{Cell, NestedRow, Page, Row, Section};
use crate::report::notes::{Notes, Remark, Topic};
use crate::report::pivot::PivotSource;
use crate::report::style::table_of;
use crate::report::{Results, Style};

/// The rows of that file as they stand. There is at least one.
pub struct SavedThresholds {
    name: String,
    rows: Vec<Row>,
}

impl SavedThresholds {
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let mut reader = csv::Reader::from_reader(text.as_bytes());
        let names: Vec<_> = reader.headers()?.iter().map(intern).collect();
        let cell = |text: &str| match serde_json::from_str::<serde_json::Value>(text) {
            _ if text.is_empty() => Cell::Empty,
            Ok(value) if value.is_number() || value.is_boolean() => Cell::number(text),
            _ => Cell::UsersText(text.into()),
        };
        let row = |record: csv::StringRecord| names.iter().copied().zip(record.iter().map(cell)).collect();
        let rows: Vec<Row> = reader.records().map(|record| record.map(row)).collect::<Result<_, _>>()?;
        ensure!(!rows.is_empty() && names.contains(&"status"), "it has no results");
        Ok(Self { name: name.into(), rows })
    }
}

impl Results for SavedThresholds {
    fn rows(&self, _: &Style) -> Vec<NestedRow> {
        self.rows.iter().map(|cells| NestedRow { cells: cells.clone(), nested: None }).collect()
    }

    fn full_rows(&self, _: &Style) -> Box<dyn Iterator<Item = Row> + '_> {
        Box::new(self.rows.iter().cloned())
    }

    fn page(&self, _: &Style) -> Page {
        let is_filled = |place: usize| self.rows.iter().any(|row| !matches!(row[place].1, Cell::Empty));
        let filled = |row: &Row| {
            row.iter().enumerate().filter(|(place, _)| is_filled(*place)).map(|(_, cell)| cell.clone()).collect()
        };
        let subject = "the answers of a search";
        Page {
            name: self.name.clone(),
            remark: subject.into(),
            subject: subject.into(),
            setting: String::new(),
            is_partial: false,
            facts: Vec::new(),
            sections: vec![Section::Table(table_of(self.rows.iter().map(filled).collect()))],
        }
    }

    fn notes(&self, _: &Style) -> Notes {
        let mut notes = Notes::new(Vec::new());
        let text =
            "these rows are as an earlier release saved them; `threshold --resume` on the folder gives today's bounds";
        notes.add_general(Remark::new(Topic::OlderTrials, text));
        notes
    }

    fn pivot_source(&self) -> Option<PivotSource<'_>> {
        None
    }
}
