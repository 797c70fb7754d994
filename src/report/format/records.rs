//! CSV and JSON, which hold the same columns with the same digits.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::value::RawValue;

use super::printable;
use crate::value::Value;

pub enum Cell {
    Empty,
    /// A number or a Boolean, which JSON does not quote.
    Literal(String),
    Text(String),
    /// It may look like a formula or a number.
    UsersText(String),
}

pub type Row = Vec<(&'static str, Cell)>;

/// A row, and under some name the rows that JSON nests in it.
pub struct NestedRow {
    pub cells: Row,
    pub nested: (&'static str, Vec<Row>),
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

    fn for_csv(self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Literal(text) | Self::Text(text) => text,
            // An apostrophe keeps a spreadsheet from running it.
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

/// The rows all have the same columns.
pub fn csv(rows: &mut dyn Iterator<Item = Row>) -> String {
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

pub fn json(records: &mut dyn Iterator<Item = NestedRow>) -> String {
    serde_json::to_string_pretty(&records.collect::<Vec<_>>()).expect("every literal is JSON") + "\n"
}

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Empty => serializer.serialize_none(),
            Self::Text(text) | Self::UsersText(text) => serializer.serialize_str(text),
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
        if let (name, rows @ [_, ..]) = (self.nested.0, &self.nested.1[..]) {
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
