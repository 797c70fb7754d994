//! Which random stream each trial reads.

use sha2::{Digest, Sha256};

use super::{Origin, Point, Scope, Stratum};
use crate::code::{Defect, Sampler, Shape, Witness};
use crate::random::StreamKey;

/// How a seed becomes instances, strata and a decoder's choices. A job keeps the version that it was started with,
/// through resuming, merging and replaying. To change any of those things, add a variant, make it the latest,
/// and match on the job's version where the behaviour differs.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum StreamVersion {
    V1,
}

impl StreamVersion {
    pub const LATEST: Self = Self::V1;

    pub fn number(self) -> u64 {
        match self {
            Self::V1 => 1,
        }
    }

    pub fn numbered(number: u64) -> Option<Self> {
        [Self::V1].into_iter().find(|version| version.number() == number)
    }

    /// The streams of a stratum's first instance and of the decoder's choices on it. Later trials count the nonce up.
    pub(super) fn keys(self, seed: u64, point: &Point, stratum: &Stratum) -> [StreamKey; 2] {
        let Shape { q, m, r, d, c, n, k, sampler, .. } = stratum.shape;
        let sampler = usize::from(sampler == Sampler::Syndrome);
        let blocks = if stratum.shape.has_blocks() { format!(",r={r},d={d}") } else { String::new() };
        let origin = match stratum.origin {
            Origin::Sampled | Origin::Uniform => String::new(),
            Origin::Planted(Defect::Stray(Witness { order, multiplicity })) => format!(",stray={order}/{multiplicity}"),
            Origin::Planted(Defect::Relation) => ",relation".into(),
        };
        let beyond_the_key = point.later_keys(|key| key.scope == Scope::Instance) + &blocks + &origin;
        [0, 1].map(|purpose| {
            // The seed and these fields lie side by side, so that different ones never share a stream.
            let fields: [usize; 12] =
                [q, m, r.total(), d.total(), c.unwrap_or(0xffff), n, k, sampler, purpose, self.number() as usize, 0, 0];
            let mut key = [0; 32];
            key[..8].copy_from_slice(&seed.to_le_bytes());
            key[8..].copy_from_slice(fields.map(|field| (field as u16).to_le_bytes()).as_flattened());
            if !beyond_the_key.is_empty() {
                key = Sha256::digest([&key, beyond_the_key.as_bytes()].concat()).into();
            }
            StreamKey { key, nonce: 0 }
        })
    }
}
