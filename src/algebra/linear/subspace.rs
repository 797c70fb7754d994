//! Subspaces of a field over F_q, in canonical form.

use std::borrow::Borrow;

use crate::algebra::{Field, Vector};
use crate::random::Stream;

/// A subspace by its reduced echelon basis, in increasing order. Equal subspaces are equal values.
///
/// The methods that start with `set_` reuse the buffer, so that a trial allocates nothing.
#[derive(PartialEq, Eq, Hash, Debug)]
pub struct Subspace<E> {
    basis: Vec<E>,
}

impl<E> Default for Subspace<E> {
    fn default() -> Self {
        Self { basis: Vec::new() }
    }
}

impl<E: Clone> Clone for Subspace<E> {
    fn clone(&self) -> Self {
        Self { basis: self.basis.clone() }
    }

    fn clone_from(&mut self, source: &Self) {
        self.basis.clone_from(&source.basis);
    }
}

impl<E> AsRef<[E]> for Subspace<E> {
    fn as_ref(&self) -> &[E] {
        &self.basis
    }
}

impl<E: Vector> Subspace<E> {
    pub fn span(field: &impl Field<Element = E>, generators: &[E]) -> Self {
        let mut space = Self::default();
        space.extend(field, generators);
        space
    }

    pub fn sum(field: &impl Field<Element = E>, spaces: &[Self]) -> Self {
        Self::span(field, &spaces.iter().flat_map(Self::basis).copied().collect::<Vec<_>>())
    }

    pub fn basis(&self) -> &[E] {
        &self.basis
    }

    pub fn dim(&self) -> usize {
        self.basis.len()
    }

    pub fn clear(&mut self) {
        self.basis.clear();
    }

    pub fn set_span(&mut self, field: &impl Field<Element = E>, generators: impl IntoIterator<Item: Borrow<E>>) {
        self.basis.clear();
        self.basis.extend(generators.into_iter().map(|generator| *generator.borrow()));
        self.normalize(field);
    }

    /// Becomes a uniform subspace of dimension `dim`.
    pub fn set_random(&mut self, field: &impl Field<Element = E>, stream: &mut Stream, dim: usize) {
        loop {
            self.set_span(field, (0..dim).map(|_| field.random_vector(stream, field.degree())));
            if self.dim() == dim {
                return;
            }
        }
    }

    pub fn random_element(&self, field: &impl Field<Element = E>, stream: &mut Stream) -> E {
        field.combination(&self.basis, &field.random_vector(stream, self.dim()))
    }

    /// Becomes the span of a basis that `Field::eliminate` left, and hands back a spare buffer.
    pub fn set_eliminated(&mut self, field: &impl Field<Element = E>, basis: &mut Vec<E>) {
        std::mem::swap(&mut self.basis, basis);
        field.back_substitute(&mut self.basis);
    }

    /// Adds the span of `generators`.
    #[inline]
    pub fn extend(&mut self, field: &impl Field<Element = E>, generators: &[E]) {
        if generators.len() <= 2 {
            generators.iter().for_each(|generator| self.insert(field, generator));
        } else {
            self.basis.extend_from_slice(generators);
            self.normalize(field);
        }
    }

    fn insert(&mut self, field: &impl Field<Element = E>, element: &E) {
        let residue = self.residue(field, element);
        let Some(lead) = residue.leading() else { return };
        let mut moving = field.scale(field.invert_digit(residue.digit(lead)), &residue);
        let pivot = moving;
        for row in &mut self.basis {
            field.add_scaled(row, field.negate_digit(row.digit(lead)), &pivot);
            let larger = moving.max(*row);
            *row = moving.min(*row);
            moving = larger;
        }
        self.basis.push(moving);
    }

    /// Adds the span of the products a·b.
    pub fn extend_by_products(&mut self, field: &impl Field<Element = E>, left: &[E], right: &[E]) {
        for a in left {
            field.mul_all(a, right, &mut self.basis);
        }
        self.normalize(field);
    }

    /// The span of all products of an element of `self` by one of `other`.
    pub fn product(&self, field: &impl Field<Element = E>, other: &Self) -> Self {
        let mut product = Self::default();
        product.extend_by_products(field, &self.basis, &other.basis);
        product
    }

    pub fn intersection(&self, field: &impl Field<Element = E>, other: &Self) -> Self {
        let mut common = Self::default();
        field.kernel(&mut other.residues(field, &self.basis), &self.basis, &mut common.basis);
        common.normalize(field);
        common
    }

    /// The one element of `element + self` that is zero at every leading position of the basis.
    pub fn residue(&self, field: &impl Field<Element = E>, element: &E) -> E {
        let mut residue = *element;
        for (lead, row) in self.leading_positions().zip(&self.basis) {
            field.add_scaled(&mut residue, field.negate_digit(element.digit(lead)), row);
        }
        residue
    }

    /// The `residue` of each of many elements.
    fn residues(&self, field: &impl Field<Element = E>, elements: &[E]) -> Vec<E> {
        let mut projection = Vec::new();
        let mut residues = Vec::new();
        self.projection(field, &mut projection);
        field.combine(&projection, elements, &mut residues);
        residues
    }

    /// Writes the matrix of `residue`: its values at 1, x, …, x^(m−1).
    pub fn projection(&self, field: &impl Field<Element = E>, matrix: &mut Vec<E>) {
        matrix.clear();
        matrix.extend((0..field.degree()).map(E::unit));
        for (lead, row) in self.leading_positions().zip(&self.basis) {
            let mut image = field.negate(row);
            field.add_scaled(&mut image, 1, &E::unit(lead));
            matrix[lead] = image;
        }
    }

    pub fn contains(&self, field: &impl Field<Element = E>, element: &E) -> bool {
        self.residue(field, element).is_zero()
    }

    pub fn includes(&self, field: &impl Field<Element = E>, other: &Self) -> bool {
        self.residues(field, &other.basis).iter().all(E::is_zero)
    }

    /// The leading positions of the basis. An element's digits there are its coordinates on the basis.
    pub fn leading_positions(&self) -> impl Iterator<Item = usize> {
        self.basis.iter().map(|row| row.leading().expect("a basis has no zero row"))
    }

    fn normalize(&mut self, field: &impl Field<Element = E>) {
        field.eliminate(&mut self.basis);
        field.back_substitute(&mut self.basis);
    }
}
