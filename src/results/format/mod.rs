//! The five output formats. Two are for programs and take records; three are for people and take a page.

mod latex;
mod markdown;
mod records;
mod terminal;

pub use records::{Cell, Records, csv};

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

impl Format {
    pub fn render(self, records: impl Iterator<Item = Records>, page: impl FnOnce() -> Page) -> String {
        match self {
            Self::Csv => csv(records.map(|record| record.cells)),
            Self::Json => records::json(records),
            Self::Table => terminal::render(&page()),
            Self::Markdown => markdown::render(&page()),
            Self::Latex => latex::render(&page()),
        }
    }
}

pub struct Page {
    /// The user's own text, which every format escapes. All the rest is the program's.
    pub name: String,
    pub remark: String,
    pub blocks: Vec<Block>,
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

pub enum Block {
    Text(String),
    /// Short statements, run together with commas and never broken across lines.
    Facts(Vec<String>),
    Table(Table),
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

    /// The header, then each row.
    fn lines(&self) -> impl Iterator<Item = impl Iterator<Item = &str>> {
        (0..self.columns[0].cells.len()).map(|row| self.columns.iter().map(move |column| column.cells[row].as_str()))
    }
}

pub struct Column {
    /// The header, then the values.
    cells: Vec<String>,
    is_left_aligned: bool,
    /// It only restates other columns, so it may be dropped to save width.
    is_dispensable: bool,
}

impl Column {
    pub fn numbers(header: &str, values: impl Iterator<Item = String>) -> Self {
        Self {
            cells: [header.into()].into_iter().chain(values).collect(),
            is_left_aligned: false,
            is_dispensable: false,
        }
    }

    /// The values of a spec key.
    pub fn of_values(key: &str, values: &[String]) -> Self {
        let is_left_aligned = values.iter().any(|value| value.starts_with(char::is_alphabetic));
        Self { is_left_aligned, ..Self::numbers(key, values.iter().cloned()) }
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

    fn pad(&self, cell: &str, width: usize) -> String {
        if self.is_left_aligned { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
    }
}
