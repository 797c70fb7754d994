//! The five output formats. Two are for programs and take records; three are for people and take a page.

mod latex;
mod markdown;
mod panels;
mod records;
mod terminal;

pub use records::{Cell, NestedRow, Row, csv};

use crate::value::Value;

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Table,
    Csv,
    Json,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "tex")]
    Latex,
}

#[derive(Clone, Copy)]
pub struct Style {
    pub format: Format,
    /// A page has all that it would otherwise abridge.
    pub details: bool,
}

pub struct Printout {
    pub text: String,
    /// Those that the format has no place for.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Format {
    pub(super) fn render(
        self,
        rows: &mut dyn Iterator<Item = NestedRow>,
        page: &dyn Fn() -> Page,
        mut notes: Vec<String>,
        warnings: Vec<String>,
    ) -> Printout {
        let mut page_with_notes = || {
            let mut page = page();
            page.sections.extend(notes.drain(..).map(Section::Text));
            page
        };
        let text = match self {
            Self::Csv => csv(&mut rows.map(|row| row.cells)),
            Self::Json => records::json(rows),
            Self::Table => terminal::render(&page_with_notes()),
            Self::Markdown => markdown::render(&page_with_notes()),
            Self::Latex => latex::render(&page_with_notes()),
        };
        Printout { text, notes, warnings }
    }
}

pub struct Page {
    /// The user's own text, which every format escapes, as it does labels. All the rest is the program's.
    pub name: String,
    pub remark: String,
    pub sections: Vec<Section>,
}

impl Page {
    pub fn printable_name(&self) -> String {
        printable(&self.name)
    }
}

/// One line, with nothing that a terminal would obey or that XML forbids.
pub fn printable(name: &str) -> String {
    name.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c }).collect()
}

pub enum Section {
    Text(String),
    Heading {
        label: Option<String>,
        text: String,
    },
    /// Short statements, run together with commas and never broken across lines.
    Facts(Vec<String>),
    Table(Table),
}

/// A heading whose label is escaped by `users`.
fn heading(label: &Option<String>, text: String, users: fn(&str) -> String) -> String {
    match label {
        Some(label) if text.is_empty() => format!("{}:", users(&printable(label))),
        Some(label) => format!("{}. {text}", users(&printable(label))),
        None => text,
    }
}

/// Columns of equal length. The first names the rows.
pub struct Table {
    columns: Vec<Column>,
}

impl Table {
    /// Leaves out the columns that are empty throughout.
    pub fn new(mut columns: Vec<Column>) -> Self {
        columns.retain(|column| column.cells[1..].iter().any(|cell| !cell.is_empty()));
        Self { columns }
    }

    /// With the header.
    fn line_count(&self) -> usize {
        self.columns[0].cells.len()
    }
}

pub struct Column {
    /// The header, then the values.
    cells: Vec<String>,
    is_left_aligned: bool,
    is_users_text: bool,
    /// It only restates other columns, so it may be dropped to save width.
    is_dispensable: bool,
}

impl Column {
    pub fn numbers(header: &str, values: impl Iterator<Item = String>) -> Self {
        Self {
            cells: [header.into()].into_iter().chain(values).collect(),
            is_left_aligned: false,
            is_users_text: false,
            is_dispensable: false,
        }
    }

    /// The values of a spec key.
    pub fn of_values(key: &str, values: &[Value]) -> Self {
        let is_left_aligned = values.iter().any(|value| matches!(value, Value::Word(_) | Value::Switch(_)));
        Self { is_left_aligned, ..Self::numbers(key, values.iter().map(Value::to_string)) }
    }

    pub fn of_labels(labels: &[Option<String>]) -> Self {
        let cells = labels.iter().map(|label| printable(label.as_deref().unwrap_or_default()));
        Self { is_left_aligned: true, is_users_text: true, ..Self::numbers("label", cells) }
    }

    pub fn aligned_left(self) -> Self {
        Self { is_left_aligned: true, ..self }
    }

    pub fn dispensable(self) -> Self {
        Self { is_dispensable: true, ..self }
    }

    fn width(&self) -> usize {
        self.cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0)
    }

    /// The same with its cells written for one format.
    fn written(&self, own: fn(&str) -> String, users: fn(&str) -> String) -> Self {
        let write = if self.is_users_text { users } else { own };
        Self { cells: self.cells.iter().map(|cell| write(cell)).collect(), ..*self }
    }

    fn padded(&self, row: usize, width: usize) -> String {
        let cell = &self.cells[row];
        if self.is_left_aligned { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
    }
}
