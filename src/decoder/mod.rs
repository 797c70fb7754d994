//! The decoders: from A, S and r to a guess at the error support. No type here can reach E.

mod about;
mod algorithms;
mod attempt;
mod external;
mod settings;
mod size;

pub use about::{About, Guarantee, Rounds};
pub use attempt::{Attempt, GaveUp, Note, Observation, Problem};
pub use external::QuestionWriter;
pub use settings::{Options, Settings};
pub use size::ProblemSize;

use crate::algebra::{Field, Modulus};

use crate::program::SharedProcesses;
use algorithms::*;

/// An algorithm, with the buffers that it keeps from one problem to the next.
pub trait Decoder<F: Field> {
    /// Leaves its answer in `attempt.support`, which starts as {0}.
    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), GaveUp>;
}

macro_rules! register {
    ($($kind:ident: $about:path, $new:path;)+) => {
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
        pub enum Kind {
            $($kind,)+
            /// The user's own program, by the name that `--external` gave it.
            External(&'static str),
        }

        impl Kind {
            pub const BUILT_IN: &[Self] = &[$(Self::$kind),+];

            pub fn about(self) -> &'static About {
                match self {
                    $(Self::$kind => &$about,)+
                    Self::External(_) => &external::ABOUT,
                }
            }
        }

        impl Settings {
            /// Makes the decoder, for problems whose A has dimension `d`.
            pub fn build<F: Field>(&self, field: &F, modulus: &Modulus, d: usize, processes: &SharedProcesses) -> Box<dyn Decoder<F>> {
                match self.decoder {
                    $(Kind::$kind => Box::new($new(field, d, self)),)+
                    Kind::External(name) => Box::new(external::External::new(name, self.options, modulus, processes)),
                }
            }
        }
    };
}

register! {
    Basic: basic::ABOUT, basic::Basic::new;
    Intersection: intersection::ABOUT, intersection::Intersection::new;
    Multiset: multiset::ABOUT, multiset::Multiset::new;
    MultisetLiteral: multiset_literal::ABOUT, multiset_literal::MultisetLiteral::new;
    ExpandProb: expand_prob::ABOUT, expand_prob::ExpandProb::new;
    ExpandDecode: expand_decode::ABOUT, expand_decode::ExpandDecode::new;
    Completion: completion::ABOUT, completion::Completion::new;
    ExpandOnce: expand_once::ABOUT, expand_once::ExpandOnce::new;
    Powers: powers::ABOUT, powers::Powers::by_all;
    PowersEnds: powers::ABOUT_ENDS, powers::Powers::by_ends;
}
