//! One suite for every kind of field and every back end, against schoolbook arithmetic on digits.

use super::*;
use crate::random::Stream;
use crate::testing::{field_check, in_small_field, stream};

/// Each representation, on both sides of its word boundaries.
#[rustfmt::skip]
const FIELDS: &[(usize, usize)] = &[
    (2, 1), (2, 2), (2, 7), (2, 40), (2, 63), (2, 64), (2, 65), (2, 127), (2, 128), (2, 129), (2, 256), (2, 257), (2, 512),
    (3, 1), (3, 19), (3, 32), (3, 33), (4, 24), (9, 20), (25, 9), (16, 64), (243, 7), (251, 13), (256, 31), (5, 65), (3, 256),
];

macro_rules! in_every_field {
    (|$field:ident| $body:block) => {
        for &(q, m) in FIELDS {
            for backend in Backend::available() {
                with_field(&Modulus::standard(q, m), backend, field_check!(|$field| $body));
            }
        }
    };
}

mod equations;
mod fields;
mod kernels;
mod schoolbook;
mod spaces;

fn random_elements<F: Field>(field: &F, stream: &mut Stream, count: usize) -> Vec<F::Element> {
    (0..count).map(|_| field.random_vector(stream, field.degree())).collect()
}

/// `count` elements of a random space of random dimension: dependent rows and zero rows are common.
fn dependent_elements<F: Field>(field: &F, stream: &mut Stream, count: usize) -> Vec<F::Element> {
    let dim = stream.below(field.degree() + 1);
    let generators = random_elements(field, stream, dim);
    let mut draw = || {
        let length = stream.below(dim + 1);
        field.combination(&generators, &field.random_vector(stream, length))
    };
    (0..count).map(|_| draw()).collect()
}
