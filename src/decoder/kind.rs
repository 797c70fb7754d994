//! The list of decoders, and their names.

use std::fmt;

use super::algorithms::*;
use super::{About, Decoder, Options, external};
use crate::algebra::{Field, Modulus};
use crate::error::excerpt;
use crate::keyword::{advice, intern, normalize};
use crate::program::{Programs, Role, SharedProcesses};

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

            /// Makes the decoder, for problems whose A has dimension `d`.
            pub(super) fn build<F: Field>(self, options: &Options, field: &F, modulus: &Modulus, d: usize, processes: &SharedProcesses) -> Box<dyn Decoder<F>> {
                match self {
                    $(Kind::$kind => Box::new($new(field, d, options)),)+
                    Kind::External(name) => Box::new(external::External::new(name, *options, modulus, processes)),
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

impl Kind {
    pub fn name(self) -> &'static str {
        if let Self::External(name) = self { name } else { self.about().name }
    }

    pub fn is_external(self) -> bool {
        matches!(self, Self::External(_))
    }

    pub fn built_in_names() -> Vec<&'static str> {
        Self::BUILT_IN.iter().map(|kind| kind.name()).collect()
    }

    /// Finds a decoder among `externals` and the built-in ones.
    pub fn parse(word: &str, externals: &[&'static str]) -> Result<Self, String> {
        let name = normalize(word);
        let mut kinds = externals.iter().copied().map(Self::External).chain(Self::BUILT_IN.iter().copied());
        kinds.find(|kind| normalize(kind.name()) == name || kind.about().alias == Some(&name)).ok_or_else(|| {
            let advice = advice(word, &[externals, &Self::built_in_names()].concat());
            let name = excerpt(word.trim());
            format!("is unknown; {advice}. For a program of your own, add --external {name}=COMMAND")
        })
    }

    /// Checks the name of an external decoder, which then needs quoting nowhere.
    pub fn external_name(name: &str) -> Result<&'static str, String> {
        const MAX_LETTERS: usize = 32;
        let is_plain = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
        if !is_plain || name.len() > MAX_LETTERS {
            return Err(format!("start a name with a letter, and use at most {MAX_LETTERS} letters, digits, - and _"));
        }
        Ok(intern(name))
    }

    /// Asks for the decoder's command, if it needs one that `programs` lacks.
    pub fn missing_command(self, programs: &Programs) -> Option<String> {
        let Self::External(name) = self else { return None };
        let is_given = programs.commands.contains_key(&Role::Decoder(name));
        (!is_given).then(|| format!("the decoder `{name}` is external; give it as --external {name}=COMMAND"))
    }

    /// Whether the decoder is the program with this role.
    pub fn plays(self, role: Role) -> bool {
        matches!(self, Self::External(name) if role == Role::Decoder(name))
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}
