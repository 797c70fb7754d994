//! A point: the law of the instances, a decoder, and what is measured.

use sha2::{Digest, Sha256};

use super::PointKey;
use crate::algebra::Modulus;
use crate::code::CodeParameters;
use crate::decoder::{ProblemSize, Settings};
use crate::keyword::keyword_enum;
use crate::stats::RandomMatrix;

keyword_enum! {
    /// How far a trial decodes.
    pub enum Recover {
        Support = "support",
        Error = "error",
    }
}

keyword_enum! {
    pub enum Estimator {
        Plain = "plain",
        /// Simulates each codimension by itself, and weights the results.
        Stratified = "stratified",
        /// Also builds supports that have a rare defect.
        Planted = "planted",
    }
}

/// Parameters for which instances exist. Equal points give equal results.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Point {
    pub code: CodeParameters,
    pub settings: Settings,
    pub recover: Recover,
    pub estimator: Estimator,
    /// Where it is not the standard one.
    pub own_modulus: Option<&'static Modulus>,
}

impl Point {
    /// A short name that depends on the parameters alone. It starts with a letter, so it never reads as a number.
    pub fn id(&self) -> String {
        let values: Vec<_> = PointKey::of_version_1().iter().map(|key| (key.get)(self).to_string()).collect();
        let digest = Sha256::digest(values.join(",") + &self.later_keys(|_| true));
        let letters =
            digest[..9].iter().map(|byte| char::from(b"0123456789abcdefghjkmnpqrstvwxyz"[usize::from(byte % 32)]));
        std::iter::once('p').chain(letters).collect()
    }

    /// `,key=value` for each of the wanted keys that came after version 1, unless it is at its default.
    pub fn later_keys(&self, is_wanted: fn(&PointKey) -> bool) -> String {
        let set = PointKey::since_version_1().iter().filter(|key| is_wanted(key) && !key.is_default_at(self));
        set.map(|key| format!(",{}={}", key.name, (key.get)(self))).collect()
    }

    pub fn modulus(&self) -> Modulus {
        self.own_modulus.cloned().unwrap_or_else(|| Modulus::standard(self.code.q, self.code.m))
    }

    /// The point that its spec gave before format version 3, when an external decoder was not told t.
    pub fn without_external_t(mut self) -> Self {
        self.settings.options.t.take_if(|_| self.settings.decoder.is_external());
        self
    }

    /// The size of the problems of codimension `c`.
    pub fn size(&self, c: usize) -> ProblemSize {
        let CodeParameters { q, m, r, d, .. } = self.code;
        ProblemSize { q, m, r: r.total(), d: d.total(), c }
    }

    /// The law of a uniform syndrome's coordinates, given dim A·E = rd.
    pub fn syndrome_law(&self) -> RandomMatrix {
        RandomMatrix { q: self.code.q, rows: self.code.entries(), columns: self.code.rd() }
    }
}
