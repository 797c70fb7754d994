//! The five output formats. Two are for programs and take records; three are for people and take a page.

pub mod latex;
mod markdown;
mod panels;
mod records;
mod table;
mod terminal;

pub use records::{Cell, NestedRow, Row, csv, csv_cell};
pub use table::{Column, Table};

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
    /// The columns of text that `Format::Table` may take.
    pub width: usize,
    /// The key whose values go across the top.
    pub pivot: Option<&'static str>,
    pub shows_time: bool,
}

pub struct Printout {
    pub text: String,
    /// Those that the format has no place for.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Style {
    pub(super) fn render(
        self,
        rows: &mut dyn Iterator<Item = NestedRow>,
        page: &dyn Fn() -> Page,
        mut notes: Vec<Note>,
        warnings: Vec<Note>,
    ) -> Printout {
        let mut page_with_notes = || {
            let mut page = page();
            page.sections.extend(notes.drain(..).map(Section::Note));
            page
        };
        let text = match self.format {
            Format::Csv => csv(&mut rows.map(|row| row.cells)),
            Format::Json => records::json(rows),
            Format::Table => terminal::render(&page_with_notes(), self.width),
            Format::Markdown => markdown::render(&page_with_notes()),
            Format::Latex => latex::render(&page_with_notes()),
        };
        let [notes, warnings] = [notes, warnings].map(|notes| notes.iter().map(Note::plain).collect());
        Printout { text, notes, warnings }
    }
}

/// What tells one row from the others.
#[derive(Clone, PartialEq, Eq, Hash, Default)]
pub struct RowName {
    /// The user's own text, which no format may take for markup or mathematics.
    pub label: Option<String>,
    /// Such as `multiset, m = 40`. It may be empty.
    pub values: String,
}

impl RowName {
    pub fn is_empty(&self) -> bool {
        self.label.is_none() && self.values.is_empty()
    }

    /// The name in a format that writes the program's `own` text in one way, and the `users` in another.
    pub fn written(&self, own: fn(&str) -> String, users: fn(&str) -> String) -> String {
        let values = (!self.values.is_empty()).then(|| own(&self.values));
        self.label.as_deref().map(users).into_iter().chain(values).collect::<Vec<_>>().join(", ")
    }

    pub fn plain(&self) -> String {
        self.written(str::to_string, str::to_string)
    }
}

/// A sentence about all the rows, or about some.
pub struct Note {
    /// The names of those, which may hold the user's labels.
    pub subjects: Option<String>,
    /// It starts in lower case, and has no full stop.
    pub text: String,
}

impl Note {
    pub fn general(text: impl Into<String>) -> Self {
        Self { subjects: None, text: text.into() }
    }

    fn written(&self, own: fn(&str) -> String, users: fn(&str) -> String) -> String {
        match &self.subjects {
            Some(subjects) => format!("For {}, {}.", users(&printable(subjects)), own(&self.text)),
            None => own(&format!("{}{}.", self.text[..1].to_uppercase(), &self.text[1..])),
        }
    }

    fn plain(&self) -> String {
        self.written(str::to_string, str::to_string)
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
    Note(Note),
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
