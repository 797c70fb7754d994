//! A parity-check matrix with its entries written out.

use crate::algebra::{Field, Subspace, Vector, dot, random_solution};
use crate::random::Stream;

/// One or more rows of equal length.
pub struct ParityCheck<E> {
    pub rows: Vec<Vec<E>>,
}

impl<E: Vector> ParityCheck<E> {
    /// The code length n.
    pub fn length(&self) -> usize {
        self.rows[0].len()
    }

    /// The span of the entries in each of `count` blocks of columns.
    pub fn supports(&self, field: &impl Field<Element = E>, count: usize) -> Vec<Subspace<E>> {
        let mut supports = vec![Subspace::default(); count];
        for row in &self.rows {
            supports.iter_mut().zip(row.chunks(row.len() / count)).for_each(|(a, block)| a.extend(field, block));
        }
        supports
    }

    /// H·wordᵀ
    pub fn syndrome(&self, field: &impl Field<Element = E>, word: &[E]) -> Vec<E> {
        self.rows.iter().map(|row| dot(field, row, word)).collect()
    }

    /// A uniform codeword plus the error.
    pub fn corrupt_codeword(&self, field: &impl Field<Element = E>, error: &[E], stream: &mut Stream) -> Vec<E> {
        let (codeword, _) = random_solution(field, &self.rows, stream);
        codeword.iter().zip(error).map(|(x, e)| field.add(x, e)).collect()
    }
}
