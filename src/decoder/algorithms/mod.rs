//! The built-in decoders, a file for each.

pub mod basic;
pub mod completion;
pub mod expand_decode;
pub mod expand_once;
pub mod expand_prob;
mod expansion;
pub mod intersection;
mod kept_set;
pub mod multiset;
pub mod multiset_literal;
pub mod powers;
#[cfg(test)]
mod tests;
