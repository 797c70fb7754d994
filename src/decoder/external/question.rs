//! What an external decoder is asked.

use crate::algebra::{Field, Modulus};
use crate::code::BlockDimensions;
use crate::decoder::{Observation, Options, Problem};
use crate::notation::{ObjectWriter, Spacing};
use crate::random::Stream;

/// Writes the questions about the problems of one point.
pub struct QuestionWriter {
    t: Option<usize>,
    modulus: String,
    gives_code: bool,
}

impl QuestionWriter {
    pub fn new(options: Options, modulus: &Modulus, gives_code: bool) -> Self {
        Self { t: options.t, modulus: modulus.to_string(), gives_code }
    }

    /// The line for one problem, with a seed from the decoder's `choices`. A new key goes last, since a program may read
    /// the earlier ones by their place.
    pub fn write<F: Field>(&self, problem: &Problem<F>, choices: &mut Stream, id: u64) -> String {
        let Observation { entries, words, r, n, parity_check } =
            problem.observation.expect("an external decoder is shown the syndrome");
        let mut question = ObjectWriter::new(problem.field, &Spacing::NONE);
        question.literal("q", Some(problem.field.q()));
        question.literal("m", Some(problem.field.degree()));
        question.word("modulus", Some(&self.modulus));
        question.literal("r", Some(r.as_json()));
        question.lists("parity_support", problem.parity_supports);
        question.list("syndrome", problem.syndrome_space.basis());
        question.literal("seed", Some(choices.bits(31)));
        question.literal("id", Some(id));
        question.literal("n", *n);
        question.literal("k", n.map(|n| n.saturating_sub(entries.len() / words)));
        let d: BlockDimensions = problem.parity_supports.iter().map(|a| a.dim()).collect();
        question.literal("d", Some(d.as_json()));
        question.literal("t", self.t);
        question.literal("syndromes", Some(words).filter(|&&words| words > 1));
        question.list("entries", entries);
        match parity_check {
            _ if !self.gives_code => {}
            None => question.literal("parity_check", Some("null")),
            Some(parity_check) => {
                question.matrix("parity_check", &parity_check.rows);
                parity_check.write_polynomials(&mut question);
            }
        }
        question.finish()
    }
}
