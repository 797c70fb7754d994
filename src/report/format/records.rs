//! CSV and JSON, which hold the same columns with the same digits.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::value::RawValue;

use crate::number::grouped;
use crate::value::Value;

#[derive(Clone)]
pub enum Cell {
    Empty,
    /// A whole number whose thousands are marked for people.
    Count(u64),
    /// A rate as people write it, which is text to a program.
    Figure(String),
    /// A number or a Boolean, which JSON does not quote.
    Literal(String),
    Text(String),
    /// The user's own text, which may look like a formula or a number.
    UsersText(String),
}

pub type Row = Vec<(&'static str, Cell)>;

/// A row, and the rows that JSON nests in it under some name.
pub struct NestedRow {
    pub cells: Row,
    pub nested: Option<(&'static str, Vec<Row>)>,
}

impl Cell {
    pub fn text(value: impl ToString) -> Self {
        Self::Text(value.to_string())
    }

    pub fn number(value: impl ToString) -> Self {
        Self::Literal(value.to_string())
    }

    pub fn optional(value: Option<impl ToString>) -> Self {
        value.map_or(Self::Empty, Self::number)
    }

    pub fn users_text(text: &Option<String>) -> Self {
        text.clone().map_or(Self::Empty, Self::UsersText)
    }

    pub fn for_people(&self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Count(count) => grouped(*count),
            Self::Literal(text) | Self::Text(text) | Self::Figure(text) | Self::UsersText(text) => printable(text),
        }
    }

    fn for_csv(self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Count(count) => count.to_string(),
            Self::Literal(text) | Self::Text(text) | Self::Figure(text) => text,
            // An apostrophe keeps a spreadsheet from running the text as a formula.
            Self::UsersText(text) => match printable(&text) {
                text if text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) => {
                    format!("'{text}")
                }
                text => text,
            },
        }
    }
}

impl From<Value> for Cell {
    fn from(value: Value) -> Self {
        match value {
            Value::Empty => Self::Empty,
            Value::Number(_) | Value::Switch(_) => Self::number(value),
            Value::Word(word) => Self::text(word),
        }
    }
}

/// The rows as CSV. They all have the same columns.
pub fn csv(rows: impl Iterator<Item = Row>) -> String {
    const INFALLIBLE: &str = "equal rows of text can be written to memory";
    let mut writer = csv::Writer::from_writer(Vec::new());
    for (index, row) in rows.enumerate() {
        if index == 0 {
            writer.write_record(row.iter().map(|(name, _)| name)).expect(INFALLIBLE);
        }
        writer.write_record(row.into_iter().map(|(_, cell)| cell.for_csv())).expect(INFALLIBLE);
    }
    String::from_utf8(writer.into_inner().expect(INFALLIBLE)).expect(INFALLIBLE)
}

/// One cell as it stands in a row.
pub fn csv_cell(cell: Cell) -> String {
    let text = cell.for_csv();
    if text.contains([',', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

pub fn json(rows: &[NestedRow]) -> String {
    serde_json::to_string_pretty(rows).expect("every literal is JSON") + "\n"
}

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Empty => serializer.serialize_none(),
            Self::Count(count) => serializer.serialize_u64(*count),
            Self::Text(text) | Self::Figure(text) | Self::UsersText(text) => serializer.serialize_str(text),
            Self::Literal(text) => {
                RawValue::from_string(text.clone()).map_err(serde::ser::Error::custom)?.serialize(serializer)
            }
        }
    }
}

impl Serialize for NestedRow {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        self.cells.iter().try_for_each(|(name, cell)| object.serialize_entry(name, cell))?;
        if let Some((name, rows)) = self.nested.as_ref().filter(|(_, rows)| !rows.is_empty()) {
            object.serialize_entry(name, &rows.iter().map(Object).collect::<Vec<_>>())?;
        }
        object.end()
    }
}

struct Object<'a>(&'a Row);

impl Serialize for Object<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, cell)| (name, cell)))
    }
}

/// The name as one line, with nothing that a terminal would obey or that XML forbids.
pub fn printable(name: &str) -> String {
    name.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c }).collect()
}
