//! Elements and polynomials as people and algebra systems write them.

mod element;
mod modulus;

pub use element::ElementReader;
pub use modulus::read_modulus;
