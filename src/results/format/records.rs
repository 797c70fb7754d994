//! CSV and JSON, which hold the same columns with the same digits.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::value::RawValue;

use crate::simulation::Point;

pub enum Cell {
    Empty,
    /// A number or a Boolean, which JSON does not quote.
    Literal(String),
    Text(String),
}

type Row = Vec<(&'static str, Cell)>;

/// A row, and under some name the rows that JSON nests in it.
pub struct Records {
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

    /// A cell for each key that shapes the point.
    pub fn of_point(point: &Point) -> impl Iterator<Item = (&'static str, Self)> {
        let cell = |value: String| match value.as_str() {
            "" => Self::Empty,
            "true" | "false" => Self::Literal(value),
            _ if value.starts_with(char::is_numeric) => Self::Literal(value),
            _ => Self::Text(value),
        };
        Point::KEYS.into_iter().zip(point.values().map(cell))
    }
}

/// The rows all have the same columns.
pub fn csv(rows: impl Iterator<Item = Row>) -> String {
    const INFALLIBLE: &str = "equal rows of text can be written to memory";
    let mut writer = csv::Writer::from_writer(Vec::new());
    for (index, row) in rows.enumerate() {
        if index == 0 {
            writer.write_record(row.iter().map(|(name, _)| name)).expect(INFALLIBLE);
        }
        let texts = row
            .iter()
            .map(|(_, cell)| if let Cell::Literal(text) | Cell::Text(text) = cell { text.as_str() } else { "" });
        writer.write_record(texts).expect(INFALLIBLE);
    }
    String::from_utf8(writer.into_inner().expect(INFALLIBLE)).expect(INFALLIBLE)
}

pub fn json(records: impl Iterator<Item = Records>) -> String {
    serde_json::to_string_pretty(&records.collect::<Vec<_>>()).expect("every literal is JSON") + "\n"
}

impl Serialize for Cell {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Empty => serializer.serialize_none(),
            Self::Text(text) => serializer.serialize_str(text),
            Self::Literal(text) => {
                RawValue::from_string(text.clone()).map_err(serde::ser::Error::custom)?.serialize(serializer)
            }
        }
    }
}

impl Serialize for Records {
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
