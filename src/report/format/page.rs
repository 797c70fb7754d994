//! A page: results as people read them, whatever the format.

use super::Table;
use super::records::printable;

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
    /// The names of the rows that it is about. There are none if it is about all.
    pub subjects: Vec<RowName>,
    /// How many more rows it is about.
    pub other_subjects: usize,
    /// The sentence, starting in lower case and without a full stop.
    pub text: String,
    /// Whether the next note of its paragraph starts on a new line.
    pub ends_line: bool,
}

impl Note {
    pub fn general(text: impl Into<String>) -> Self {
        Self { subjects: Vec::new(), other_subjects: 0, text: text.into(), ends_line: false }
    }

    /// The sentence, with the labels in it written by `users`.
    fn written(&self, users: fn(&str) -> String) -> String {
        if self.subjects.is_empty() {
            let mut letters = self.text.chars();
            return letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect();
        }
        let names: Vec<_> = self.subjects.iter().map(|name| name.written(str::to_string, users)).collect();
        let others = if self.other_subjects > 0 { format!(" and {} more", self.other_subjects) } else { String::new() };
        format!("For {}{others}, {}.", names.join("; "), self.text)
    }

    pub fn plain(&self) -> String {
        self.written(str::to_string)
    }
}

/// The lines of a paragraph, before any wrapping.
pub(super) fn lines_of(notes: &[Note], users: fn(&str) -> String) -> Vec<String> {
    let line = |notes: &[Note]| notes.iter().map(|note| note.written(users)).collect::<Vec<_>>().join(" ");
    notes.split_inclusive(|note| note.ends_line).map(line).collect()
}

/// Results as people read them.
pub struct Page {
    /// The run's name. Like the labels it is the user's own text, which every format escapes. All the rest is the
    /// program's.
    pub name: String,
    /// What follows the name in the title.
    pub remark: String,
    /// What the table shows, and the parameters that a caption needs, which may be none.
    pub subject: String,
    pub setting: String,
    pub is_partial: bool,
    /// What all rows have in common, in short statements that are never broken across lines.
    pub facts: Vec<String>,
    /// Exactly one of them is a `Section::Table`.
    pub sections: Vec<Section>,
}

pub enum Section {
    /// The results.
    Table(Table),
    /// A table that supports the row with this name.
    Support {
        name: RowName,
        heading: String,
        table: Table,
    },
    Paragraph(Vec<Note>),
}

impl Page {
    pub fn replace_table(&mut self, table: Table) {
        if let Some(section) = self.sections.iter_mut().find(|section| matches!(section, Section::Table(_))) {
            *section = Section::Table(table);
        }
    }

    /// The title, with the name written by `users`.
    pub(super) fn title(&self, users: fn(&str) -> String) -> String {
        format!(
            "{}: {}{}",
            users(&printable(&self.name)),
            self.remark,
            if self.is_partial { ", partial results" } else { "" }
        )
    }
}

/// The line above a supporting table, from its written name and heading. Either may be empty.
pub(super) fn support_title(name: String, heading: String) -> String {
    [name, heading].into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(". ")
}
