//! The original LRPC decoder (Gaborit, Murat, Ruatta and Zémor), which ROLLO uses: return (S : A).

use super::{About, Attempt, Decoder, Options, Problem, Settings, Stop};
use crate::algebra::{Colons, Cost, Field};

pub const ABOUT: About = About {
    name: "basic",
    alias: None,
    resolve: |_, _| Options::default(),
    cost: |_, size| Cost::time(size.whole_colon_seconds()),
};

pub struct Basic<F: Field> {
    colons: Colons<F>,
}

impl<F: Field> Decoder<F> for Basic<F> {
    fn new(field: &F, d: usize, _: &Settings) -> Self {
        Self { colons: Colons::new(field, d) }
    }

    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), Stop> {
        attempt.step()?;
        self.colons.set(problem.syndrome_space, problem.parity_support);
        let colon = self.colons.by_whole();
        attempt.support.set_span(problem.field, colon);
        attempt.note(colon, || format!("(S : A) has dimension {}", colon.len()));
        Ok(())
    }
}
