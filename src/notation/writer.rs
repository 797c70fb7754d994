//! Writing JSON objects whose values are elements.

use std::fmt::{Display, Write};

use crate::algebra::Field;

/// The white space of an object.
pub struct Spacing {
    before_key: &'static str,
    after_mark: &'static str,
    before_row: &'static str,
    before_end: &'static str,
}

impl Spacing {
    /// A line for each key and each row.
    pub const LINES: Self = Self { before_key: "\n  ", after_mark: " ", before_row: "\n    ", before_end: "\n" };
    pub const ONE_LINE: Self = Self { before_key: "", after_mark: " ", before_row: "", before_end: "" };
    pub const NONE: Self = Self { after_mark: "", ..Self::ONE_LINE };
}

/// Writes one JSON object. Keys and words need no escaping, since they are the program's own.
pub struct ObjectWriter<'a, F> {
    field: &'a F,
    spacing: &'a Spacing,
    text: String,
}

impl<'a, F: Field> ObjectWriter<'a, F> {
    pub fn new(field: &'a F, spacing: &'a Spacing) -> Self {
        Self { field, spacing, text: String::with_capacity(1024) }
    }

    /// Writes a number, or anything else that takes no quotes. `None` leaves the key out.
    pub fn literal(&mut self, key: &str, value: Option<impl Display>) {
        if let Some(value) = value {
            self.key(key);
            _ = write!(self.text, "{value}");
        }
    }

    pub fn word(&mut self, key: &str, value: Option<impl Display>) {
        if let Some(value) = value {
            self.literal(key, Some(format_args!("\"{value}\"")));
        }
    }

    pub fn list(&mut self, key: &str, elements: &[F::Element]) {
        self.key(key);
        self.elements(elements);
    }

    /// Writes several lists of elements. A single list is not nested.
    pub fn lists(&mut self, key: &str, lists: &[impl AsRef<[F::Element]>]) {
        if let [only] = lists { self.list(key, only.as_ref()) } else { self.matrix(key, lists) }
    }

    pub fn matrix(&mut self, key: &str, rows: &[impl AsRef<[F::Element]>]) {
        self.key(key);
        for (index, row) in rows.iter().enumerate() {
            self.text.extend([if index == 0 { "[" } else { "," }, self.spacing.before_row]);
            self.elements(row.as_ref());
        }
        self.text.extend([self.spacing.before_key, "]"]);
    }

    /// The object's text, with a line end.
    pub fn finish(self) -> String {
        self.text + self.spacing.before_end + "}\n"
    }

    fn key(&mut self, key: &str) {
        let opening = if self.text.is_empty() { "{" } else { "," };
        self.text.extend([opening, self.spacing.before_key, "\"", key, "\":", self.spacing.after_mark]);
    }

    fn elements(&mut self, elements: &[F::Element]) {
        self.text.push('[');
        for (index, element) in elements.iter().enumerate() {
            if index > 0 {
                self.text.push(',');
                self.text.push_str(self.spacing.after_mark);
            }
            self.text.push('"');
            self.field.write_hex(element, &mut self.text);
            self.text.push('"');
        }
        self.text.push(']');
    }
}
