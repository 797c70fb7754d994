//! Annihilators U^⊥ for the form that takes x and y to the coefficient of x^(m−1) in their product.
//!
//! A factor can move from one side of that form to the other, so (S : A) = (A·S^⊥)^⊥. When S nearly fills the field,
//! that takes a few products and one elimination.

use crate::algebra::{Field, Subspace, Vector};

pub struct Annihilators<F: Field> {
    field: F,
    /// The basis that is dual to 1, x, x², …: element i is ⌊modulus / x^(i+1)⌋.
    dual_basis: Vec<F::Element>,
    /// For each row of the space at hand, the negated dual of the row's leading position.
    lead_duals: Vec<F::Element>,
    basis: Vec<F::Element>,
}

impl<F: Field> Annihilators<F> {
    pub fn new(field: &F) -> Self {
        let m = field.degree();
        let one = F::Element::unit(0);
        let minus_modulus = field.times_x(&F::Element::unit(m - 1));
        let mut dual_basis = vec![one; m];
        for position in (1..m).rev() {
            let mut dual = field.times_x(&dual_basis[position]);
            field.add_scaled(&mut dual, field.negate_digit(minus_modulus.digit(position)), &one);
            dual_basis[position - 1] = dual;
        }
        Self { field: field.clone(), dual_basis, lead_duals: Vec::new(), basis: Vec::new() }
    }

    /// A basis of U^⊥, with an element for each position at which no row of U leads.
    pub fn of(&mut self, space: &Subspace<F::Element>) -> &[F::Element] {
        let Self { field, dual_basis, lead_duals, basis } = self;
        lead_duals.resize(space.dim(), F::Element::ZERO);
        basis.clear();
        field.backend().vectorize(
            #[inline(always)]
            || {
                for (lead_dual, lead) in lead_duals.iter_mut().zip(space.leading_positions()) {
                    *lead_dual = field.negate(&dual_basis[lead]);
                }
                let mut position = 0;
                for (index, lead) in space.leading_positions().chain([field.degree()]).enumerate() {
                    for (free, mut element) in (position..).zip(dual_basis[position..lead].iter().copied()) {
                        for (row, lead_dual) in space.basis()[index..].iter().zip(&lead_duals[index..]) {
                            field.add_scaled(&mut element, row.digit(free), lead_dual);
                        }
                        basis.push(element);
                    }
                    // The free positions are mostly the lowest.
                    if basis.len() + space.dim() == field.degree() {
                        break;
                    }
                    position = lead + 1;
                }
            },
        );
        basis
    }
}
