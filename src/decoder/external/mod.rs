//! A decoder that is another program. The protocol is a line of JSON each way, as docs/external.md sets out.

mod answer;

mod question;

use std::sync::Once;

use crate::algebra::{Field, Modulus};
use crate::cost::Cost;
use crate::decoder::{About, Attempt, Decoder, GaveUp, Options, Problem};
use crate::program::{Role, SharedProcesses};
use crate::system::lock;
use answer::Answer;

pub use question::QuestionWriter;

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
    role: Role,
    writer: QuestionWriter,
    modulus: Modulus,
    processes: SharedProcesses,
}

impl External {
    pub fn new(name: &'static str, options: Options, modulus: &Modulus, processes: &SharedProcesses) -> Self {
        let writer = QuestionWriter::new(options, modulus, lock(processes).programs.gives_code);
        Self { role: Role::Decoder(name), writer, modulus: modulus.clone(), processes: processes.clone() }
    }
}

impl<F: Field> Decoder<F> for External {
    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), GaveUp> {
        static UNKNOWN_KEY_NOTICE: Once = Once::new();
        let mut processes = lock(&self.processes);
        let write = |id| self.writer.write(problem, &mut attempt.choices, id);
        let read = |answer: Answer, question| Ok((answer.guess(problem.field, &self.modulus)?, answer, question));
        let (guess, answer, question) =
            processes.ask(self.role, write, read).map_err(|misbehaviour| GaveUp::Broken(Box::new(misbehaviour)))?;
        if let Some(key) = &answer.unknown_key {
            let notice = format!("{} answers with the unknown key `{key}`; such keys are ignored", self.role);
            UNKNOWN_KEY_NOTICE.call_once(|| (processes.programs.notify)(&notice));
        }
        attempt.steps = answer.steps;
        attempt.confirmed_question = answer.id.and(Some(question));
        let guess = guess.map_err(|reason| GaveUp::Declined(reason.into()))?;
        attempt.support.set_span(problem.field, &guess);
        attempt.note(&guess, || format!("the program answered with {} elements", guess.len()));
        Ok(())
    }
}
