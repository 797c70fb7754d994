//! What tests share: seeded streams, points, and running one generic check over several fields.

use crate::experiment::{Point, PointKey, Request};
use crate::random::{Stream, StreamKey};
use crate::system::Backend;

pub fn stream(nonce: u64) -> Stream {
    Stream::new(StreamKey { key: [7; 32], nonce }, Backend::best())
}

/// The request that text such as `m=40 r=5 d=5 c=1` makes.
pub fn request(keys: &str) -> Request {
    let mut request = Request::new(&[]);
    for (name, text) in keys.split_whitespace().map(|pair| pair.split_once('=').unwrap()) {
        PointKey::named(name).unwrap().set(&mut request, text).unwrap();
    }
    request
}

/// The point of such text, which must be valid.
pub fn point(keys: &str) -> Point {
    Point::try_from(&request(keys)).unwrap_or_else(|invalid| panic!("{keys}: {invalid}"))
}

/// A `FieldTask` that runs the block with `$field` bound, and each named value captured by copy.
macro_rules! field_check {
    (|$field:ident $(, $name:ident: $type:ty)*| $body:block) => {{
        struct Check { $($name: $type),* }
        impl $crate::algebra::FieldTask for Check {
            type Output = ();
            fn run<F: $crate::algebra::Field>(self, field: F) {
                let $field = &field;
                let Check { $($name),* } = self;
                $body
            }
        }
        Check { $($name),* }
    }};
}
pub(crate) use field_check;

/// Runs such a block in the standard field of degree `$m` over F_`$q`, which `with_small_field` must hold.
macro_rules! in_small_field {
    ($q:expr, $m:expr, $($check:tt)+) => {
        $crate::algebra::with_small_field(&$crate::algebra::Modulus::standard($q, $m), $crate::testing::field_check!($($check)+))
    };
}
pub(crate) use in_small_field;
