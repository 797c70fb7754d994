//! Which keys of a point follow from others, and so change along with them in a search, a plot or a pivot table.

use super::{KeySet, Point, PointKey, Request, Scope};
use crate::code::Structure;

/// The keys of one job that got their values from its other keys: any of n, k and `max_steps`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct DerivedKeys(KeySet);

impl DerivedKeys {
    /// The keys that a spec left out. Only an ideal code derives its k; any other has the constant 1.
    pub fn left_out_of(request: &Request) -> Self {
        let is_ideal = request.structure == Some(Structure::Ideal);
        let left_out = [
            (PointKey::N, request.n.is_none()),
            (PointKey::K, request.k.is_none() && is_ideal),
            (PointKey::MaxSteps, request.max_steps.is_none()),
        ];
        Self(left_out.into_iter().filter(|(_, is_left_out)| *is_left_out).map(|(key, _)| key).collect())
    }

    /// The keys that have the value which leaving them out would give. The points of a run go by this, so that they are
    /// drawn alike whether they come from a spec or from a folder, which stores every key.
    pub fn inferred_from(point: &Point) -> Self {
        let point = Point { own_modulus: None, ..*point };
        let whole = point.request();
        let shortened =
            [Request { n: None, ..whole }, Request { k: None, ..whole }, Request { max_steps: None, ..whole }];
        let equivalent = shortened.iter().filter(|request| Point::try_from(*request).is_ok_and(|other| other == point));
        Self(equivalent.flat_map(|request| Self::left_out_of(request).0.iter()).collect())
    }

    /// The same, and the k of an ideal code whose rate is kept while its n changes.
    pub fn with_k_following_n(self) -> Self {
        Self(self.0.with(PointKey::K))
    }

    pub fn contains(self, key: PointKey) -> bool {
        self.0.contains(key)
    }

    /// The `leaders`, and every key of `point` that changes when they do.
    pub fn moving_with(self, leaders: KeySet, point: &Point) -> KeySet {
        // One pass is enough: only k can follow a key that itself follows another, and it comes after that key, n.
        let add_if_moved = |moving: KeySet, key: PointKey| {
            let is_moved = self.sources(key, point).iter().any(|&source| moving.contains(source));
            if is_moved { moving.with(key) } else { moving }
        };
        PointKey::ALL.iter().copied().fold(leaders, add_if_moved)
    }

    /// The keys from which `key` gets its value.
    fn sources(self, key: PointKey, point: &Point) -> &'static [PointKey] {
        use PointKey::{C, D, Decoder, K, M, MaxSteps, Modulus, N, Q, R, Syndromes};
        match key {
            N if self.contains(N) && point.code.c.is_some() => &[K, R, D, C, Syndromes],
            N if self.contains(N) => &[K],
            K if self.contains(K) => &[N],
            MaxSteps if self.contains(MaxSteps) => &[Decoder, Q, R],
            // A modulus fits one field only.
            Modulus => &[Q, M],
            // Each decoder drops the options that it does not use.
            _ if key.scope() == Scope::Decoder => &[Decoder],
            _ => &[],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::PointKey::{D, K, M, MaxSteps, Modulus, N, R, Syndromes};
    use crate::testing::{point, request};

    #[test]
    fn a_key_moves_with_those_that_it_was_derived_from() {
        for (keys, leader, expected) in [
            ("structure=ideal k=14", K, &[N, K][..]),
            ("structure=ideal k=14 n=28", K, &[K]),
            ("structure=ideal n=28", N, &[N, K]),
            ("structure=ideal c=0", D, &[N, K, D]),
            ("k=4 c=0", Syndromes, &[N, Syndromes]),
            ("n=28", M, &[M, Modulus]),
            ("n=28 decoder=multiset", R, &[R, MaxSteps]),
            ("n=28 decoder=multiset max_steps=500", R, &[R]),
        ] {
            let keys = format!("m=31 r=3 d=3 {keys}");
            let moving = DerivedKeys::left_out_of(&request(&keys)).moving_with(KeySet::of(leader), &point(&keys));
            assert_eq!(moving.iter().collect::<Vec<_>>(), expected, "{keys}");
        }
    }

    #[test]
    fn a_stored_point_shows_which_keys_have_their_derived_values() {
        let inferred = |keys: &str| DerivedKeys::inferred_from(&point(&format!("m=31 r=3 d=3 max_steps=7 {keys}"))).0;
        assert_eq!(inferred("structure=ideal k=14 n=28"), KeySet::of(N).with(K));
        assert_eq!(inferred("structure=ideal k=28 n=42"), KeySet::default());
        assert_eq!(inferred("c=1 k=1 n=9"), KeySet::of(N));
    }
}
