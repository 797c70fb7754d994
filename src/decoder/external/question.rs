//! What an external decoder is asked.

use super::External;
use crate::algebra::Field;
use crate::code::BlockDimensions;
use crate::decoder::{Observation, Problem};
use crate::notation::{ObjectWriter, Spacing};

impl External {
    /// A new key goes last, since a program may read the earlier ones by their place.
    pub(super) fn write_question<F: Field>(
        &self,
        problem: &Problem<F>,
        seed: u64,
        id: u64,
        gives_code: bool,
    ) -> String {
        let Observation { entries, words, r, n, parity_check } =
            problem.observation.expect("an external decoder is shown the syndrome");
        let mut question = ObjectWriter::new(problem.field, &Spacing::NONE);
        question.literal("q", Some(self.modulus.q()));
        question.literal("m", Some(self.modulus.degree()));
        question.word("modulus", Some(&self.modulus_text));
        question.literal("r", Some(r.as_json()));
        question.lists("parity_support", problem.parity_supports);
        question.list("syndrome", problem.syndrome_space.basis());
        question.literal("seed", Some(seed));
        question.literal("id", Some(id));
        question.literal("n", *n);
        question.literal("k", n.map(|n| n.saturating_sub(entries.len() / words)));
        let d: BlockDimensions = problem.parity_supports.iter().map(|a| a.dim()).collect();
        question.literal("d", Some(d.as_json()));
        question.literal("t", self.t);
        question.literal("syndromes", Some(words).filter(|&&words| words > 1));
        question.list("entries", entries);
        match parity_check {
            _ if !gives_code => {}
            None => question.literal("parity_check", Some("null")),
            Some(parity_check) => {
                question.matrix("parity_check", &parity_check.rows);
                parity_check.write_polynomials(&mut question);
            }
        }
        question.finish()
    }
}
