//! A parity-check matrix with its entries written out.

use crate::algebra::{Field, Modulus, Subspace, Vector, dot, random_solution};
use crate::notation::ObjectWriter;
use crate::random::Stream;

/// A parity-check matrix H: one or more rows of equal length.
#[derive(Clone)]
pub struct ParityCheck<E> {
    pub rows: Vec<Vec<E>>,
    /// The P of an ideal code.
    pub ideal_modulus: Option<Modulus>,
}

impl<E: Vector> ParityCheck<E> {
    pub fn new(rows: Vec<Vec<E>>) -> Self {
        Self { rows, ideal_modulus: None }
    }

    /// The matrix of an ideal code. Column i·w + j holds the coefficients of Xʲ·hᵢ modulo P, constant first, for P of
    /// degree w.
    pub fn ideal(field: &impl Field<Element = E>, polynomials: Vec<Vec<E>>, modulus: Modulus) -> Self {
        let mut rows = vec![Vec::new(); modulus.degree()];
        for mut column in polynomials {
            for _ in 0..modulus.degree() {
                rows.iter_mut().zip(&column).for_each(|(row, entry)| row.push(*entry));
                column.rotate_right(1);
                let overflow = field.negate(&std::mem::replace(&mut column[0], E::ZERO));
                for (entry, &digit) in column.iter_mut().zip(modulus.coefficients()) {
                    field.add_scaled(entry, digit, &overflow);
                }
            }
        }
        Self { rows, ideal_modulus: Some(modulus) }
    }

    /// Writes P and the polynomials hᵢ, if the code is ideal.
    pub fn write_polynomials(&self, object: &mut ObjectWriter<impl Field<Element = E>>) {
        let Some(modulus) = &self.ideal_modulus else { return };
        let column = |index: usize| self.rows.iter().map(|row| row[index]).collect::<Vec<_>>();
        object.matrix("polynomials", &(0..self.length()).step_by(modulus.degree()).map(column).collect::<Vec<_>>());
        object.word("ideal_modulus", Some(modulus));
    }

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
