//! The choices of how results are printed, and the one way from any results to their text.

use super::format::{Cell, Column, Format, NestedRow, Note, Page, Row, Section, Table, csv, json};
use super::notes::Notes;
use super::pivot::PivotSource;
use super::{Parameter, pivot};
use crate::error::{BadInput, excerpt, refuse};
use crate::keyword::{advice, intern, normalize};

/// The results of a run or a search.
pub trait Results {
    /// The rows of CSV and JSON.
    fn rows(&self, style: &Style) -> Vec<NestedRow>;
    /// The same rows with every column that `--columns` can pick. There is at least one.
    fn full_rows(&self, style: &Style) -> Box<dyn Iterator<Item = Row> + '_>;
    /// What people read, without its notes.
    fn page(&self, style: &Style) -> Page;
    fn notes(&self, style: &Style) -> Notes;
    /// What a pivot table is made of, if the results can have one.
    fn pivot_source(&self) -> Option<PivotSource<'_>>;
}

#[derive(Clone)]
pub struct Style {
    pub format: Format,
    /// Whether a page has all that it would otherwise abridge.
    pub details: bool,
    /// The columns of text that `Format::Table` may take.
    pub width: usize,
    /// The columns to show, in this order. If there are none, the results have their usual ones.
    pub columns: Vec<String>,
    /// The parameter whose values go across the top.
    pub pivot: Option<Parameter>,
    pub shows_time: bool,
}

pub struct Printout {
    /// What goes to standard output.
    pub text: String,
    /// The notes that the format has no place for.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

/// What the names of the columns of attacks start with.
pub(super) const ATTACK_PREFIX: &str = "attack_";

impl Style {
    /// Refuses a picked column that the results lack. Before a search has run, the names of its attacks are not yet known.
    pub fn check_columns(&self, results: &dyn Results, are_attacks_known: bool) -> Result<(), BadInput> {
        if self.columns.is_empty() {
            return Ok(());
        }
        let names: Vec<_> = results.full_rows(self).next().into_iter().flatten().map(|(name, _)| name).collect();
        for (index, column) in self.columns.iter().enumerate() {
            let may_be_attack = !are_attacks_known && normalize(column).starts_with(&normalize(ATTACK_PREFIX));
            if !may_be_attack && !names.iter().any(|name| normalize(name) == normalize(column)) {
                refuse!("--columns has `{}`, which is no column here; {}", excerpt(column), advice(column, &names));
            } else if self.columns[..index].iter().any(|earlier| normalize(earlier) == normalize(column)) {
                refuse!("--columns has `{}` twice; remove one", excerpt(column));
            }
        }
        Ok(())
    }

    /// The same style with the parameter of this name across the top.
    pub fn with_pivot(self, name: &str, results: &dyn Results) -> Result<Self, BadInput> {
        if !self.format.is_for_people() {
            refuse!(
                "--pivot is for people, and CSV and JSON keep their columns; use --format table, markdown, latex or tabular"
            );
        }
        let choices = results.pivot_source().map_or_else(Vec::new, |source| pivot::choices(&source.parameters));
        let wanted = normalize(name).replace("security-level", Parameter::Level.name());
        let Some(&pivot) = choices.iter().find(|parameter| normalize(parameter.name()) == wanted) else {
            let names: Vec<_> = choices.iter().map(|parameter| parameter.name()).collect();
            let fix = if names.is_empty() { "sweep it in a run".into() } else { advice(name, &names) };
            refuse!("--pivot {} is no key that varies in these results; {fix}", excerpt(name));
        };
        Ok(Self { pivot: Some(pivot), ..self })
    }

    pub fn render(&self, results: &dyn Results) -> Printout {
        let mut notes = results.notes(self);
        let warnings = std::mem::take(&mut notes.warnings).iter().map(Note::plain).collect();
        if self.format.is_for_people() {
            let mut page = results.page(self);
            if let Some((table, meaning)) = self.chosen_table(results) {
                page.replace_table(table);
                if let Some(meaning) = meaning {
                    notes.lead_with(Note::general(format!("the cells are {meaning}")));
                    page.subject = meaning;
                }
            }
            page.sections.extend(notes.paragraphs(self.details).into_iter().map(Section::Paragraph));
            return Printout { text: page.render(self.format, self.width), notes: Vec::new(), warnings };
        }
        let rows = match self.columns[..] {
            [] => results.rows(self),
            _ => self.picked_rows(results).map(|cells| NestedRow { cells, nested: None }).collect(),
        };
        let text = if self.format == Format::Json { json(&rows) } else { csv(rows.into_iter().map(|row| row.cells)) };
        let paragraph = |notes: &Vec<Note>| notes.iter().map(Note::plain).collect::<Vec<_>>().join(" ");
        Printout { text, notes: notes.paragraphs(self.details).iter().map(paragraph).collect(), warnings }
    }

    /// The table that `--columns` or `--pivot` asks for, and what the cells of a pivot table are.
    fn chosen_table(&self, results: &dyn Results) -> Option<(Table, Option<String>)> {
        let Some(across) = self.pivot else {
            return (!self.columns.is_empty()).then(|| (table_of(self.picked_rows(results).collect()), None));
        };
        let mut source = results.pivot_source()?;
        if !self.columns.is_empty() {
            let cell = |row: Row| row.iter().map(|(_, cell)| cell.for_people()).collect::<Vec<_>>().join(" / ");
            source.cells = self.picked_rows(results).map(cell).collect();
            source.meaning = self.columns.join(" / ");
        }
        Some((pivot::table(&source, across), Some(source.meaning)))
    }

    /// The picked cells of each row. An attack that no answer has gives an empty cell.
    fn picked_rows<'a>(&'a self, results: &'a dyn Results) -> impl Iterator<Item = Row> {
        let mut places: Option<Vec<Option<usize>>> = None;
        results.full_rows(self).map(move |row| {
            let place_of = |column: &String| row.iter().position(|(name, _)| normalize(name) == normalize(column));
            let places = places.get_or_insert_with(|| self.columns.iter().map(place_of).collect());
            let pick = |(place, column): (&Option<usize>, &String)| {
                place.map_or_else(|| (intern(column), Cell::Empty), |place| row[place].clone())
            };
            places.iter().zip(&self.columns).map(pick).collect()
        })
    }
}

/// Rows as a table for people, with every one of their columns. There is at least one row.
pub(super) fn table_of(rows: Vec<Row>) -> Table {
    let column = |place: usize| Column::of_cells(rows[0][place].0, rows.iter().map(|row| &row[place].1));
    Table::of_all((0..rows[0].len()).map(column).collect())
}
