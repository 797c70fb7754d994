//! The decoders: from A, S and r to a guess at the error support. No type here can reach E.

mod attempt;
mod expansion;
mod kept_set;
mod settings;
#[cfg(test)]
mod tests;

mod basic;
mod completion;
mod expand_decode;
mod expand_prob;
mod intersection;
mod multiset;
mod multiset_literal;

pub use attempt::{Attempt, Note, Problem, Stop};
pub use intersection::default_t;
pub use settings::{Options, Settings, Size};

use crate::algebra::{Cost, Field};

/// An algorithm, with the buffers that it keeps from one problem to the next.
pub trait Decoder<F: Field> {
    /// For problems whose A has dimension `d`.
    fn new(field: &F, d: usize, settings: &Settings) -> Self
    where
        Self: Sized;

    /// Leaves its answer in `attempt.support`, which starts as {0}.
    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), Stop>;
}

/// What the rest of the program needs to know of a decoder. Each file has one, named `ABOUT`.
pub struct About {
    pub name: &'static str,
    pub alias: Option<&'static str>,
    /// Keeps the options that this decoder uses, and fills in their defaults.
    pub resolve: fn(Options, &Size) -> Options,
    /// What one problem of this size may cost.
    pub cost: fn(&Settings, &Size) -> Cost,
}

macro_rules! register {
    ($($decoder:ident in $file:ident,)+) => {
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
        pub enum Kind {
            $($decoder,)+
        }

        impl Kind {
            pub const ALL: &[Self] = &[$(Self::$decoder),+];

            fn about(self) -> &'static About {
                match self {
                    $(Self::$decoder => &$file::ABOUT,)+
                }
            }
        }

        impl Settings {
            pub fn build<F: Field>(&self, field: &F, d: usize) -> Box<dyn Decoder<F>> {
                match self.decoder {
                    $(Kind::$decoder => Box::new($file::$decoder::new(field, d, self)),)+
                }
            }
        }
    };
}

register! {
    Basic in basic,
    Intersection in intersection,
    Multiset in multiset,
    MultisetLiteral in multiset_literal,
    ExpandProb in expand_prob,
    ExpandDecode in expand_decode,
    Completion in completion,
}
