//! What tests share: seeded streams, and running one generic check over many fields.

use proptest::test_runner::{Config, RngSeed};

use crate::algebra::{Backend, Stream, StreamKey};

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Config::default() }
}

pub fn stream(nonce: u64) -> Stream {
    Stream::new(StreamKey { key: [7; 32], nonce }, Backend::best())
}

/// Runs the block with `$field` bound to the standard field of degree `$m` over F_`$q`, and each named
/// value captured by copy.
macro_rules! in_field {
    ($q:expr, $m:expr, $backend:expr, |$field:ident $(, $name:ident: $type:ty)*| $body:block) => {{
        struct Check { $($name: $type),* }
        impl $crate::algebra::FieldTask for Check {
            type Output = ();
            fn run<F: $crate::algebra::Field>(self, field: F) {
                let ($field, Check { $($name),* }) = (&field, self);
                $body
            }
        }
        $crate::algebra::with_field(&$crate::algebra::Modulus::standard($q, $m), $backend, Check { $($name),* })
    }};
}
pub(crate) use in_field;
