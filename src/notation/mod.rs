//! Elements and polynomials as people and algebra systems write them.

mod element;
mod integer;
mod modulus;
mod polynomial;
mod writer;

pub use element::{ElementReader, ORDER_OF_DIGITS, split_list};
pub use modulus::read_modulus;
pub use writer::{ObjectWriter, Spacing};
