//! Linear algebra over the base field, and over the extension field itself.

mod enumerate;
mod matrix;
mod roots;
mod subspace;
mod system;

pub use enumerate::{Subspaces, elements, increment, lines, nonzero_elements, subspace_count};
pub use matrix::{characteristic_polynomial, dot, random_solution, solve_uniquely};
pub use roots::roots;
pub use subspace::Subspace;
pub use system::LinearSystem;
