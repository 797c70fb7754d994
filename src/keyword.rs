//! Words that name one of a few choices, as specs, flags and result files spell them.

use std::collections::BTreeSet;
use std::sync::Mutex;

use crate::system::lock;

/// Lower case, with `-` for `_`: two spellings name the same thing when these are equal.
pub fn normalize(word: &str) -> String {
    // Input methods for East Asian scripts type ASCII in its full-width block.
    let narrow = |c: char| if ('！'..='～').contains(&c) { char::from((c as u32 - 0xfee0) as u8) } else { c };
    word.trim().chars().map(narrow).collect::<String>().to_lowercase().replace(['_', ' '], "-")
}

/// Advice for someone who typed `word` and should have typed one of `valid`.
pub fn advice(word: &str, valid: &[&str]) -> String {
    let word: String = normalize(word).chars().take(40).collect();
    let distance = |name: &str| strsim::damerau_levenshtein(&word, &normalize(name));
    let is_near =
        |name: &str| 3 * distance(name) <= name.len().max(word.len()) + 1 || normalize(name).starts_with(&word);
    let choices = valid.join(", ");
    match valid.iter().filter(|name| word.len() > 1 && is_near(name)).min_by_key(|name| distance(name)) {
        Some(nearest) => format!("did you mean `{nearest}`? The choices are {choices}"),
        None => format!("the choices are {choices}"),
    }
}

/// The same text, kept for good, so that what holds it can be `Copy`.
pub fn intern(text: &str) -> &'static str {
    static KNOWN: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut known = lock(&KNOWN);
    let interned = known.get(text).copied().unwrap_or_else(|| text.to_string().leak());
    known.insert(interned);
    interned
}

pub fn parse_switch(text: &str) -> Result<bool, String> {
    match normalize(text).as_str() {
        "true" | "yes" | "on" | "1" => Ok(true),
        "false" | "no" | "off" | "0" => Ok(false),
        _ => Err("is neither true nor false; write one of them".into()),
    }
}

/// Defines an enum whose variants are written as the given words.
macro_rules! keyword_enum {
    ($(#[$meta:meta])* pub enum $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $word:literal,)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
        pub enum $name {
            $($(#[$variant_meta])* $variant,)+
        }

        impl $name {
            pub const ALL: &[Self] = &[$(Self::$variant),+];
            const WORDS: &[&str] = &[$($word),+];

            pub fn word(self) -> &'static str {
                Self::WORDS[self as usize]
            }
        }

        impl From<$name> for $crate::value::Value {
            fn from(choice: $name) -> Self {
                Self::Word(choice.word().into())
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                out.write_str(self.word())
            }
        }

        impl std::str::FromStr for $name {
            type Err = String;

            fn from_str(word: &str) -> Result<Self, String> {
                let normal = $crate::keyword::normalize(word);
                let found = Self::ALL.iter().copied().find(|choice| choice.word() == normal);
                found.ok_or_else(|| format!("is unknown; {}", $crate::keyword::advice(word, Self::WORDS)))
            }
        }
    };
}
pub(crate) use keyword_enum;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_word_are_equal() {
        for spelling in ["Expand_Prob", " expand prob ", "ｅｘｐａｎｄ－ｐｒｏｂ"] {
            assert_eq!(normalize(spelling), "expand-prob");
        }
    }

    #[test]
    fn only_a_near_word_is_suggested() {
        let valid = ["t", "trials", "max_steps"];
        assert!(advice("trails", &valid).starts_with("did you mean `trials`?"));
        assert!(advice("max", &valid).starts_with("did you mean `max_steps`?"));
        assert!(advice("colour", &valid).starts_with("the choices are t, trials"));
    }
}
