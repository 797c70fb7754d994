//! Tables for people, whatever the format.

use unicode_width::UnicodeWidthStr;

use super::{Cell, printable};
use crate::value::Value;

/// A table, as columns of equal length.
pub struct Table {
    pub(super) columns: Vec<Column>,
    /// How many of the first columns tell the rows apart.
    pub(super) naming: usize,
}

impl Table {
    /// Makes a table, leaving out the columns that are empty throughout.
    pub fn new(mut names: Vec<Column>, values: Vec<Column>) -> Self {
        let is_filled = |column: &Column| column.cells[1..].iter().any(|cell| !cell.is_empty());
        names.retain(is_filled);
        Self { naming: names.len(), columns: names.into_iter().chain(values.into_iter().filter(is_filled)).collect() }
    }

    /// A table that keeps every column. There is at least one, and the first tells the rows apart.
    pub fn of_all(columns: Vec<Column>) -> Self {
        Self { columns, naming: 1 }
    }

    /// The number of rows, with the header.
    pub(super) fn line_count(&self) -> usize {
        self.columns[0].cells.len()
    }
}

#[derive(Clone)]
pub struct Column {
    /// The header, then the values.
    pub(super) cells: Vec<String>,
    pub(super) is_left_aligned: bool,
    is_users_text: bool,
    has_users_header: bool,
    /// Whether it only restates other columns, and so may be dropped to save width.
    pub(super) is_dispensable: bool,
}

impl Column {
    pub fn numbers(header: &str, values: impl Iterator<Item = String>) -> Self {
        Self {
            cells: [header.into()].into_iter().chain(values).collect(),
            is_left_aligned: false,
            is_users_text: false,
            has_users_header: false,
            is_dispensable: false,
        }
    }

    /// A column with the values of a spec key.
    pub fn of_values(key: &str, values: &[Value]) -> Self {
        let is_left_aligned = values.iter().any(|value| matches!(value, Value::Word(_) | Value::Switch(_)));
        Self {
            is_left_aligned,
            is_users_text: key == "label",
            ..Self::numbers(key, values.iter().map(Value::to_string))
        }
    }

    /// The cells that CSV has under this name.
    pub fn of_cells<'a>(name: &str, cells: impl Iterator<Item = &'a Cell> + Clone) -> Self {
        let is_users_text = cells.clone().any(|cell| matches!(cell, Cell::UsersText(_)));
        let is_left_aligned = is_users_text || cells.clone().any(|cell| matches!(cell, Cell::Text(_)));
        Self { is_left_aligned, is_users_text, ..Self::numbers(name, cells.map(Cell::for_people)) }
    }

    pub fn of_labels(labels: &[Option<String>]) -> Self {
        let cells = labels.iter().map(|label| printable(label.as_deref().unwrap_or_default()));
        Self { is_left_aligned: true, is_users_text: true, ..Self::numbers("label", cells) }
    }

    pub fn under_users_header(self, has_users_header: bool) -> Self {
        Self { has_users_header, ..self }
    }

    pub fn aligned_left(self) -> Self {
        Self { is_left_aligned: true, ..self }
    }

    pub fn dispensable(self) -> Self {
        Self { is_dispensable: true, ..self }
    }

    pub(super) fn width(&self) -> usize {
        self.cells.iter().map(|cell| cell.width()).max().unwrap_or(0)
    }

    /// The same column in one format, which writes its `header`, the program's `own` cells and the `users` text in its own ways.
    pub(super) fn written(
        &self,
        header: fn(&str) -> String,
        own: fn(&str) -> String,
        users: fn(&str) -> String,
    ) -> Self {
        let header = if self.has_users_header { users(&self.cells[0]) } else { header(&self.cells[0]) };
        let values = self.cells[1..].iter().map(|cell| if self.is_users_text { users(cell) } else { own(cell) });
        Self { cells: [header].into_iter().chain(values).collect(), ..*self }
    }

    pub(super) fn padded(&self, row: usize, width: usize) -> String {
        let cell = &self.cells[row];
        let padding = " ".repeat(width.saturating_sub(cell.width()));
        if self.is_left_aligned { format!("{cell}{padding}") } else { padding + cell }
    }
}
