//! What an external decoder answers.

use serde_json::value::RawValue;

use crate::algebra::{Field, Modulus};
use crate::error::excerpt;
use crate::notation::ElementReader;
use crate::program::{Reply, parse_entries, take_number};

const EXPECTED: &str = r#"answer {"support": [...]} or {"declined": "why"}, and print all else to standard error"#;

/// Elements that span a program's guess at E, or why it has none.
pub type Guess<E> = Result<Vec<E>, String>;

/// A line that keeps to the protocol, as far as that can be told without the field.
pub struct Answer {
    pub id: Option<u64>,
    pub steps: u64,
    pub unknown_key: Option<String>,
    /// The JSON of `support`, or the reason for declining.
    support: Result<String, String>,
}

impl Reply for Answer {
    fn parse(line: &[u8]) -> Result<Self, String> {
        let mut entries = parse_entries(line, EXPECTED)?;
        let support = match (entries.remove("support"), entries.remove("declined")) {
            (Some(support), None) => Ok(support.get().into()),
            (None, Some(reason)) => {
                Err(excerpt(&serde_json::from_str::<String>(reason.get()).map_err(something_else)?))
            }
            _ => return Err(format!("gave both `support` and `declined`, or neither; {EXPECTED}")),
        };
        let id = take_number(&mut entries, "id")?;
        let steps = take_number(&mut entries, "steps")?.unwrap_or(1);
        Ok(Self { id, steps, unknown_key: entries.keys().next().map(|key| excerpt(key)), support })
    }

    fn id(&self) -> Option<u64> {
        self.id
    }
}

impl Answer {
    /// The support that the program guessed. An error says what the program did, in words that follow its name.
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
