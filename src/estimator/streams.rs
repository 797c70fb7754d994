//! Which random stream each trial reads.

use sha2::{Digest, Sha256};

use super::{Origin, Stratum};
use crate::code::{CodeParameters, Defect, Sampler, Witness};
use crate::experiment::{Point, Scope};
use crate::random::StreamKey;

/// Every stream version so far lays its keys out alike, so a stratum that has not changed keeps its instances.
const KEY_LAYOUT: usize = 1;

impl Stratum {
    /// The streams of the stratum's first instance and of the decoder's choices on it. Later trials count the nonce up.
    pub fn stream_keys(&self, seed: u64, point: &Point) -> [StreamKey; 2] {
        let CodeParameters { q, m, r, d, c, n, k, sampler, .. } = self.code;
        let sampler = usize::from(sampler == Sampler::Syndrome);
        let blocks = if self.code.has_blocks() { format!(",r={r},d={d}") } else { String::new() };
        let origin = match self.origin {
            Origin::Sampled | Origin::Uniform => String::new(),
            Origin::Planted(Defect::Stray(Witness { order, multiplicity, .. })) => {
                format!(",stray={order}/{multiplicity}")
            }
            Origin::Planted(Defect::BlockStray(index)) => format!(",block={index}"),
            Origin::Planted(Defect::Relation) => ",relation".into(),
        };
        let beyond_the_key = point.optional_keys(|key| key.scope() == Scope::Instance) + &blocks + &origin;
        [0, 1].map(|purpose| {
            // The seed and these fields lie side by side, so that different ones never share a stream.
            let fields: [usize; 12] =
                [q, m, r.total(), d.total(), c.unwrap_or(0xffff), n, k, sampler, purpose, KEY_LAYOUT, 0, 0];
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
