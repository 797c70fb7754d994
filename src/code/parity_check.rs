//! A parity-check matrix with its entries written out.

use crate::algebra::{Field, Stream, Subspace, Vector};

/// One or more rows of equal length.
pub struct ParityCheck<E> {
    pub rows: Vec<Vec<E>>,
}

impl<E: Vector> ParityCheck<E> {
    /// The code length n.
    pub fn length(&self) -> usize {
        self.rows[0].len()
    }

    /// The span of the entries.
    pub fn support(&self, field: &impl Field<Element = E>) -> Subspace<E> {
        let mut support = Subspace::default();
        self.rows.iter().for_each(|row| support.extend(field, row));
        support
    }

    /// H·wordᵀ
    pub fn syndrome(&self, field: &impl Field<Element = E>, word: &[E]) -> Vec<E> {
        self.rows.iter().map(|row| dot(field, row, word)).collect()
    }

    /// A uniform word whose syndrome is zero.
    pub fn random_codeword(&self, field: &impl Field<Element = E>, stream: &mut Stream) -> Vec<E> {
        // Echelon form over the extension field: each row starts with a 1, and later rows are 0 there.
        let mut echelon: Vec<(usize, Vec<E>)> = Vec::new();
        for row in &self.rows {
            let mut row = row.clone();
            for (start, pivot) in &echelon {
                let factor = row[*start];
                for (entry, term) in row[*start..].iter_mut().zip(pivot) {
                    *entry = field.sub(entry, &field.mul(&factor, term));
                }
            }
            if let Some(start) = row.iter().position(|entry| !entry.is_zero()) {
                let inverse = field.inverse(&row[start]);
                echelon.push((start, row[start..].iter().map(|entry| field.mul(entry, &inverse)).collect()));
            }
        }
        let mut word: Vec<E> = (0..self.length()).map(|_| field.random_vector(stream, field.degree())).collect();
        for (start, pivot) in echelon.iter().rev() {
            word[*start] = field.sub(&word[*start], &dot(field, pivot, &word[*start..]));
        }
        word
    }
}

fn dot<F: Field>(field: &F, left: &[F::Element], right: &[F::Element]) -> F::Element {
    left.iter().zip(right).fold(F::Element::ZERO, |sum, (a, b)| field.add(&sum, &field.mul(a, b)))
}
