//! An instance as `decode` reads it and `replay --export` writes it.

use crate::algebra::{Field, Modulus, Vector};
use crate::code::{BlockDimensions, ParityCheck};
use crate::decoder::{Kind, Options};
use crate::notation::{ObjectWriter, Spacing};
use crate::random::StreamKey;

/// An instance whose lengths match. It has a parity check, a parity support or both, and a parity check if words
/// were received.
pub struct UserInstance<E> {
    pub setting: Setting,
    pub parity_check: Option<ParityCheck<E>>,
    /// A basis of A for each block.
    pub parity_support: Option<Vec<Vec<E>>>,
    pub observed: Observed<E>,
    /// The true support and error, which no decoder sees.
    pub true_support: Option<Vec<E>>,
    pub true_error: Option<Vec<Vec<E>>>,
}

/// All of an instance that is not elements.
#[derive(Clone)]
pub struct Setting {
    pub modulus: Modulus,
    pub r: BlockDimensions,
    /// The decoder to use. With `None`, the likeliest are tried in turn.
    pub decoder: Option<Kind>,
    pub options: Options,
    /// The stream of the decoder's random choices, where it is not the usual one.
    pub choices: Option<StreamKey>,
}

/// What was received: one word or several.
pub enum Observed<E> {
    Received(Vec<Vec<E>>),
    Syndrome(Vec<Vec<E>>),
}

/// The trial that a test vector comes from.
pub struct Provenance {
    pub point: String,
    pub trial: u64,
    pub stratum: Option<String>,
}

impl<E: Vector> UserInstance<E> {
    /// A test vector takes one line, and any other instance a line for each key and each row. A compact one has an ideal
    /// code as its polynomials.
    pub fn to_json(
        &self,
        field: &impl Field<Element = E>,
        provenance: Option<&Provenance>,
        is_compact: bool,
    ) -> String {
        let Setting { modulus, r, decoder, options, choices } = &self.setting;
        let (observed_key, words) = match &self.observed {
            Observed::Received(words) => ("received", words),
            Observed::Syndrome(words) => ("syndrome", words),
        };
        let mut object =
            ObjectWriter::new(field, if provenance.is_some() { &Spacing::ONE_LINE } else { &Spacing::LINES });
        if let Some(Provenance { point, trial, stratum }) = provenance {
            object.word("point", Some(point));
            object.literal("trial", Some(trial));
            object.word("stratum", stratum.as_ref());
        }
        object.literal("q", Some(modulus.q()));
        object.literal("m", Some(modulus.degree()));
        object.word("modulus", Some(modulus));
        object.literal("r", Some(r.as_json()));
        object.literal("syndromes", Some(words.len()).filter(|&count| count > 1));
        object.word("decoder", *decoder);
        object.literal("t", options.t);
        object.word("draw", options.draw);
        object.literal("filter", options.filter);
        object.literal("max_steps", options.max_steps);
        object.word("choices", *choices);
        if let Some(lists) = &self.parity_support {
            object.lists("parity_support", lists);
        }
        match &self.parity_check {
            Some(matrix) if is_compact && matrix.ideal_modulus.is_some() => matrix.write_polynomials(&mut object),
            Some(matrix) => object.matrix("parity_check", &matrix.rows),
            None => {}
        }
        object.lists(observed_key, words);
        if let Some(support) = &self.true_support {
            object.list("true_support", support);
        }
        if let Some(errors) = &self.true_error {
            object.lists("true_error", errors);
        }
        object.finish()
    }
}
