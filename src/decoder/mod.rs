//! The decoders: from A, S and r to a guess at the error support. No type here can reach E.

mod algorithms;
mod attempt;
mod external;
mod settings;
mod size;

pub use algorithms::intersection::default_t;
pub use attempt::{Attempt, GaveUp, Note, Observation, Problem};
pub use external::{Misbehaviour, Processes, Programs, Question, SharedProcesses, end_programs};
pub use settings::{Options, Settings};
pub use size::ProblemSize;

use crate::algebra::{Field, Modulus};
use crate::cost::Cost;
use crate::stats::LogNumber;
use algorithms::*;

/// An algorithm, with the buffers that it keeps from one problem to the next.
pub trait Decoder<F: Field> {
    /// Leaves its answer in `attempt.support`, which starts as {0}.
    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), GaveUp>;
}

/// What the rest of the program needs to know of a decoder.
pub struct About {
    pub name: &'static str,
    pub alias: Option<&'static str>,
    /// Keeps the options that this decoder uses, and fills in their defaults.
    pub resolve: fn(Options, &ProblemSize) -> Options,
    /// What one problem of this size may cost.
    pub cost: fn(&Settings, &ProblemSize) -> Cost,
    pub guarantee: fn(&Settings, &ProblemSize) -> Guarantee,
    /// When it declines, in words that follow "it declines".
    pub declines: Option<&'static str>,
    pub takes_blocks: bool,
    /// A must be ⟨1, x, …, x^(d−1)⟩.
    pub needs_powers: bool,
}

impl About {
    /// A decoder without options, which takes about as long as `basic`, and of which nothing is proven.
    const fn named(name: &'static str) -> Self {
        Self {
            name,
            alias: None,
            resolve: |_, _| Options::default(),
            cost: |_, size| Cost::time(size.whole_colon_seconds()),
            guarantee: |_, _| Guarantee::None,
            declines: None,
            takes_blocks: false,
            needs_powers: false,
        }
    }
}

/// What is proven of a decoder on the problems of one size, given dim A·E = rd.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Guarantee {
    None,
    AlwaysFails,
    /// Without a stray of this order, it fails with a chance of at most `otherwise`.
    MisledOnlyBy {
        order: usize,
        otherwise: LogNumber,
    },
    /// The same, and it does fail that often.
    Exactly {
        order: usize,
        otherwise: LogNumber,
    },
}

impl Guarantee {
    /// Of a decoder that returns (S : A) when S is complete.
    fn at_codimension_0(size: &ProblemSize) -> Self {
        if size.c == 0 { Self::MisledOnlyBy { order: size.d, otherwise: LogNumber::ZERO } } else { Self::None }
    }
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
            /// For problems whose A has dimension `d`.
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
