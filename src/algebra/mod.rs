//! Finite fields, their subspaces and colon spaces. Nothing here knows of LRPC codes.

// Some tables serve the x86 kernels alone.
#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code, unused_imports))]

mod colon;
mod field;
#[allow(unsafe_code)]
mod kernels;
mod linear;
#[cfg(test)]
mod tests;

pub use colon::{ColonWalk, Colons, Draw, tests_lines};
pub use field::base::{BaseField, prime_power};
pub use field::{Field, Modulus, Vector};
pub use linear::*;

use crate::system::Backend;
use field::binary::BinaryField;
use field::bytes::ByteField;

pub const MAX_Q: usize = 256;

/// The largest supported extension degree over F_q.
pub fn max_degree(q: usize) -> usize {
    if q == 2 { 512 } else { 256 }
}

/// Work that is written once for every field: a closure that is generic over `F`.
pub trait FieldTask {
    type Output;
    fn run<F: Field>(self, field: F) -> Self::Output;
}

/// Runs `task` in the narrowest representation that holds F_q\[x\] / (`modulus`).
pub fn with_field<T: FieldTask>(modulus: &Modulus, backend: Backend, task: T) -> T::Output {
    match (modulus.q(), modulus.degree()) {
        (2, ..=64) => task.run(BinaryField::<1>::new(modulus, backend)),
        (2, ..=128) => task.run(BinaryField::<2>::new(modulus, backend)),
        (2, ..=256) => task.run(BinaryField::<4>::new(modulus, backend)),
        (2, _) => task.run(BinaryField::<8>::new(modulus, backend)),
        (_, ..=32) => task.run(ByteField::<32>::new(modulus, backend)),
        (_, ..=64) => task.run(ByteField::<64>::new(modulus, backend)),
        (_, _) => task.run(ByteField::<256>::new(modulus, backend)),
    }
}

/// `with_field` for the two narrowest representations alone, which keeps tests of generic code quick to build.
#[cfg(test)]
pub fn with_small_field<T: FieldTask>(modulus: &Modulus, task: T) -> T::Output {
    match (modulus.q(), modulus.degree()) {
        (2, ..=64) => task.run(BinaryField::<1>::new(modulus, Backend::best())),
        (3.., ..=32) => task.run(ByteField::<32>::new(modulus, Backend::best())),
        _ => panic!("{modulus} is too large"),
    }
}
