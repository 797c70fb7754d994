//! A decoder that is another program. The protocol is a line of JSON each way, as docs/external.md sets out.

mod program;

use std::collections::BTreeMap;
use std::fmt::Write;

use num_bigint::BigUint;
use serde_json::value::RawValue;

use super::{About, Attempt, Decoder, GaveUp, Problem};
use crate::algebra::{Field, Modulus};
use crate::cost::Cost;
use crate::error::excerpt;
use crate::notation::ElementReader;
use crate::number::parse_whole;

pub use program::{Misbehaviour, Processes, Programs, SharedProcesses, end_programs};

/// Nothing is known of it. Its cost is the one that its user chose.
pub const ABOUT: About = About {
    cost: |_, _| Cost::default(),
    declines: Some("for reasons that `replay` shows"),
    ..About::named("external")
};

pub struct External {
    name: &'static str,
    modulus: Modulus,
    /// What every question starts with.
    opening: String,
    question: String,
    processes: SharedProcesses,
}

impl External {
    pub fn new(name: &'static str, modulus: &Modulus, processes: &SharedProcesses) -> Self {
        let opening = format!(r#"{{"q":{},"m":{},"modulus":"{modulus}""#, modulus.q(), modulus.degree());
        Self { name, modulus: modulus.clone(), opening, question: String::new(), processes: processes.clone() }
    }

    /// The steps that a line states, and the elements that span its guess or why it has none.
    fn read(&self, line: &[u8]) -> Result<(u64, Result<Vec<BigUint>, String>), String> {
        const EXPECTED: &str =
            r#"answer {"support": [...]} or {"declined": "why"}, and print all else to standard error"#;
        let something_else =
            |error: serde_json::Error| format!("printed something else ({}); {EXPECTED}", excerpt(&error.to_string()));
        // Raw values keep all the digits of a number.
        let mut reply: BTreeMap<String, &RawValue> = serde_json::from_slice(line).map_err(something_else)?;
        let [support, declined, steps] = ["support", "declined", "steps"]
            .map(|key| reply.remove(key).map(RawValue::get).filter(|&text| text != "null"));
        if let Some(key) = reply.keys().next() {
            return Err(format!("answered with the unknown key `{}`; {EXPECTED}", excerpt(key)));
        }
        let steps = steps.map_or(Ok(1), parse_whole).map_err(|problem| format!("gave `steps` that {problem}"))?;
        let mut reader = ElementReader::new(&self.modulus);
        let element = |raw: &RawValue| {
            let text = serde_json::from_str(raw.get()).unwrap_or_else(|_| raw.get().to_string());
            reader.read(&text).map_err(|problem| format!("answered with {}, which {problem}", excerpt(&text)))
        };
        let guess = match (support, declined) {
            (Some(support), None) => {
                let support: Vec<&RawValue> = serde_json::from_str(support).map_err(something_else)?;
                Ok(support.into_iter().map(element).collect::<Result<_, _>>()?)
            }
            (None, Some(reason)) => Err(excerpt(&serde_json::from_str::<String>(reason).map_err(something_else)?)),
            _ => return Err(format!("gave both `support` and `declined`, or neither; {EXPECTED}")),
        };
        Ok((steps, guess))
    }
}

impl<F: Field> Decoder<F> for External {
    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), GaveUp> {
        let field = problem.field;
        let question = &mut self.question;
        question.clone_from(&self.opening);
        _ = write!(question, r#","r":{}"#, problem.r);
        for (key, space) in [("parity_support", problem.parity_support()), ("syndrome", problem.syndrome_space)] {
            question.extend([",\"", key, "\":["]);
            for (index, element) in space.basis().iter().enumerate() {
                question.push_str(if index == 0 { "\"" } else { ",\"" });
                field.write_hex(element, question);
                question.push('"');
            }
            question.push(']');
        }
        _ = writeln!(question, r#","seed":{}}}"#, attempt.choices.bits(31));
        let line = self
            .processes
            .lock()
            .expect("nothing panics under this lock")
            .ask(self.name, question)
            .map_err(GaveUp::Broken)?;
        let (steps, guess) =
            self.read(&line).map_err(|problem| GaveUp::Broken(Misbehaviour::in_line(problem, &line)))?;
        attempt.steps = steps;
        let guess: Vec<_> =
            guess.map_err(|reason| GaveUp::Declined(reason.into()))?.iter().map(|x| field.element(x)).collect();
        attempt.support.set_span(field, &guess);
        attempt.note(&guess, || format!("the program answered with {} elements", guess.len()));
        Ok(())
    }
}
