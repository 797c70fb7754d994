//! The original LRPC decoder (Gaborit, Murat, Ruatta and Zémor), which ROLLO uses: return (S : A). With blocks,
//! it returns Σ (S : Aⱼ).

use crate::algebra::{Colons, Field};
use crate::decoder::{About, Attempt, Decoder, GaveUp, Guarantee, Options, Problem};
use crate::stats::RandomMatrix;

pub const ABOUT: About = About {
    guarantee: |_, size| if size.c == 0 { Guarantee::at_codimension_0(size) } else { Guarantee::AlwaysFails },
    takes_blocks: true,
    returns_whole_colon: true,
    short_syndrome: |_, code| {
        Some(RandomMatrix { q: code.q, rows: code.entries(), columns: code.rd() }.codimension_at_least(1))
    },
    dependent_powers: |_, size| (size.d > 1).then_some(size.d + 1),
    ..About::named("basic")
};

pub struct Basic<F: Field> {
    colons: Colons<F>,
}

impl<F: Field> Basic<F> {
    pub fn new(field: &F, d: usize, _: &Options) -> Self {
        Self { colons: Colons::new(field, d) }
    }
}

impl<F: Field> Decoder<F> for Basic<F> {
    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), GaveUp> {
        attempt.step()?;
        for a in problem.parity_supports {
            let colon = self.colons.only(problem.syndrome_space, a);
            attempt.support.extend(problem.field, colon);
            attempt.note(colon, || format!("(S : A) has dimension {}", colon.len()));
        }
        Ok(())
    }
}
