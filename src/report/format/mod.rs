//! The output formats. Two are for programs and take records; the others are for people and take a page.

pub mod latex;
mod markdown;
mod page;
mod panels;
mod records;
mod table;
mod terminal;

pub use page::{Note, Page, RowName, Section};
pub use records::{Cell, NestedRow, Row, csv, csv_cell, json, printable};
pub use table::{Column, Table};

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Table,
    Csv,
    Json,
    #[value(alias = "md")]
    Markdown,
    /// A LaTeX float, which also compiles by itself.
    #[value(alias = "tex")]
    Latex,
    /// A bare LaTeX tabular, for a float of your own.
    Tabular,
}

impl Format {
    pub fn is_for_people(self) -> bool {
        !matches!(self, Self::Csv | Self::Json)
    }

    pub fn is_latex(self) -> bool {
        matches!(self, Self::Latex | Self::Tabular)
    }
}

impl Page {
    /// `format` is one for people, and `width` that of a terminal.
    pub fn render(&self, format: Format, width: usize) -> String {
        match format {
            Format::Markdown => markdown::render(self),
            Format::Latex => latex::floats(self),
            Format::Tabular => latex::bare_tabular(self),
            Format::Table | Format::Csv | Format::Json => terminal::render(self, width),
        }
    }
}
