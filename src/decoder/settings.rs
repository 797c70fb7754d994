//! A choice of decoder, with its options.

use super::{Decoder, Guarantee, Kind, Options, ProblemSize, Rounds};
use crate::algebra::{Field, Modulus};
use crate::cost::Cost;
use crate::program::SharedProcesses;

/// A decoder with exactly the options that it uses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Settings {
    pub decoder: Kind,
    pub options: Options,
}

impl Settings {
    pub fn new(decoder: Kind, given: Options, size: &ProblemSize) -> Self {
        Self { decoder, options: (decoder.about().resolve)(given, size) }
    }

    pub fn cost(&self, size: &ProblemSize) -> Cost {
        (self.decoder.about().cost)(&self.options, size)
    }

    pub fn guarantee(&self, size: &ProblemSize) -> Guarantee {
        (self.decoder.about().guarantee)(&self.options, size)
    }

    pub fn rounds(&self, size: &ProblemSize) -> Option<Rounds> {
        (self.decoder.about().rounds)(&self.options, size)
    }

    pub fn max_steps(&self) -> u64 {
        self.options.step_limit()
    }

    /// Makes the decoder, for problems whose A has dimension `d`.
    pub fn build<F: Field>(
        &self,
        field: &F,
        modulus: &Modulus,
        d: usize,
        processes: &SharedProcesses,
    ) -> Box<dyn Decoder<F>> {
        self.decoder.build(&self.options, field, modulus, d, processes)
    }
}
