//! What an external decoder answers.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use crate::algebra::{Field, Modulus};
use crate::error::excerpt;
use crate::notation::ElementReader;
use crate::number::parse_whole;

const EXPECTED: &str = r#"answer {"support": [...]} or {"declined": "why"}, and print all else to standard error"#;

/// Elements that span its guess at E, or why it has none.
pub type Guess<E> = Result<Vec<E>, String>;

/// A line that keeps to the protocol, as far as that can be told without the field.
pub struct Answer {
    pub id: Option<u64>,
    pub steps: u64,
    pub unknown_key: Option<String>,
    /// The JSON of `support`, or the reason for declining.
    support: Result<String, String>,
}

impl Answer {
    /// An error says what the program did, in words that follow its name.
    pub fn parse(line: &[u8]) -> Result<Self, String> {
        // Raw values keep all the digits of a number.
        let mut entries: BTreeMap<String, &RawValue> = serde_json::from_slice(line).map_err(|error| {
            if error.is_eof() && line.trim_ascii_start().starts_with(b"{") {
                "spread its answer over several lines; print it on one, without indenting".into()
            } else {
                something_else(error)
            }
        })?;
        let [support, declined, steps, id] = ["support", "declined", "steps", "id"]
            .map(|key| entries.remove(key).map(RawValue::get).filter(|&text| text != "null"));
        let number = |key: &str, text: Option<&str>| {
            let number = text.map(|text| parse_whole(text.trim_matches('"'))).transpose();
            number.map_err(|problem| format!("gave `{key}` that {problem}"))
        };
        let support = match (support, declined) {
            (Some(support), None) => Ok(support.into()),
            (None, Some(reason)) => Err(excerpt(&serde_json::from_str::<String>(reason).map_err(something_else)?)),
            _ => return Err(format!("gave both `support` and `declined`, or neither; {EXPECTED}")),
        };
        let unknown_key = entries.keys().next().map(|key| excerpt(key));
        Ok(Self { id: number("id", id)?, steps: number("steps", steps)?.unwrap_or(1), unknown_key, support })
    }

    pub fn guess<F: Field>(&self, field: &F, modulus: &Modulus) -> Result<Guess<F::Element>, String> {
        let support = match &self.support {
            Ok(support) => support,
            Err(reason) => return Ok(Err(reason.clone())),
        };
        let mut reader = ElementReader::new(field, modulus, support);
        let element = |raw: &RawValue| {
            let text = serde_json::from_str(raw.get()).unwrap_or_else(|_| raw.get().to_string());
            reader.read(&text).map_err(|problem| format!("answered with {}, which {problem}", excerpt(&text)))
        };
        let elements: Vec<&RawValue> = serde_json::from_str(support).map_err(something_else)?;
        elements.into_iter().map(element).collect::<Result<_, _>>().map(Ok)
    }
}

fn something_else(error: serde_json::Error) -> String {
    format!("printed something else ({}); {EXPECTED}", excerpt(&error.to_string()))
}
