//! A decoder that is another program. The protocol is a line of JSON each way, as docs/external.md sets out.

mod answer;
mod guard;
mod process;
mod programs;
mod question;

use std::sync::Once;

use crate::algebra::{Field, Modulus};
use crate::cost::Cost;
use crate::decoder::{About, Attempt, Decoder, GaveUp, Options, Problem};
use crate::system::lock;
use answer::Answer;

pub use guard::end_programs;
pub use programs::{Misbehaviour, Processes, Programs, Question, SharedProcesses};

/// Nothing is known of an external decoder. It is never refused for its cost, which its user chose.
pub const ABOUT: About = About {
    resolve: |given, _| Options { t: given.t, ..Options::default() },
    cost: |_, _| Cost::default(),
    declines: Some("for reasons that `replay` shows"),
    takes_blocks: true,
    spare_dimensions: None,
    ..About::named("external")
};

pub struct External {
    name: &'static str,
    t: Option<usize>,
    modulus: Modulus,
    modulus_text: String,
    processes: SharedProcesses,
}

impl External {
    pub fn new(name: &'static str, options: Options, modulus: &Modulus, processes: &SharedProcesses) -> Self {
        Self {
            name,
            t: options.t,
            modulus: modulus.clone(),
            modulus_text: modulus.to_string(),
            processes: processes.clone(),
        }
    }
}

impl<F: Field> Decoder<F> for External {
    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), GaveUp> {
        static UNKNOWN_KEY_NOTICE: Once = Once::new();
        let mut processes = lock(&self.processes);
        let Programs { gives_code, notify, .. } = processes.programs;
        let seed = attempt.choices.bits(31);
        let write = |id| self.write_question(problem, seed, id, gives_code);
        let (answer, guess) = processes
            .ask(self.name, write, |answer: &Answer| answer.guess(problem.field, &self.modulus))
            .map_err(|misbehaviour| GaveUp::Broken(Box::new(misbehaviour)))?;
        if let Some(key) = &answer.unknown_key {
            let notice = || {
                notify(&format!(
                    "the decoder `{}` answers with the unknown key `{key}`; such keys are ignored",
                    self.name
                ))
            };
            UNKNOWN_KEY_NOTICE.call_once(notice);
        }
        attempt.steps = answer.steps;
        attempt.is_unconfirmed = answer.id.is_none();
        let guess = guess.map_err(|reason| GaveUp::Declined(reason.into()))?;
        attempt.support.set_span(problem.field, &guess);
        attempt.note(&guess, || format!("the program answered with {} elements", guess.len()));
        Ok(())
    }
}
