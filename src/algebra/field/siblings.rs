//! `Field::restrict` for restrictions of one space by factors that depend on each other, as a walk's are.
//!
//! The image of a·x is linear in a. So only a basis of the factors takes products, and the other images are sums.

use super::linear_map::{Extent, LinearMap, Restrictions};
use super::{Field, Vector, plain};

/// Fewer factors than this are seldom dependent.
const FEWEST_SIBLINGS: usize = 4;

pub fn restrict<F: Field>(
    field: &F,
    map: &LinearMap<F::Element>,
    restrictions: &mut Restrictions<F::Element>,
    bases: &[F::Element],
    kernels: &mut Vec<F::Element>,
    images: &mut Vec<F::Element>,
) {
    let mut later_factors = &restrictions.factors[..];
    let mut known = KnownImages { factors: Vec::new(), images: Vec::new() };
    for spaces in restrictions.spaces.chunk_by_mut(|a, b| a == b) {
        let factors = later_factors.split_off(..spaces.len()).expect("each space has its factor");
        let sources = &bases[spaces[0].range()];
        if spaces.len() < FEWEST_SIBLINGS || sources.is_empty() {
            plain::restrict(field, map, factors, spaces, bases, kernels, images);
            continue;
        }
        known.factors.clear();
        known.images.clear();
        for (factor, space) in factors.iter().zip(spaces) {
            let start = kernels.len();
            known.write_images(field, map, factor, sources, images);
            field.kernel(images, sources, kernels);
            *space = Extent::new(start..kernels.len());
        }
    }
}

/// An echelon basis of the factors so far, and the images of one space under each.
struct KnownImages<E> {
    /// Each factor with its leading position, where it has the digit 1 and the later ones have 0.
    factors: Vec<(E, usize)>,
    images: Vec<E>,
}

impl<E: Vector> KnownImages<E> {
    /// Writes map(factor·x) for each x of `sources`.
    fn write_images(
        &mut self,
        field: &impl Field<Element = E>,
        map: &LinearMap<E>,
        factor: &E,
        sources: &[E],
        images: &mut Vec<E>,
    ) {
        let mut rest = *factor;
        for (known, lead) in &self.factors {
            let digit = rest.digit(*lead);
            field.add_scaled(&mut rest, field.negate_digit(digit), known);
        }
        if let Some(lead) = rest.leading() {
            let new = field.scale(field.invert_digit(rest.digit(lead)), &rest);
            images.clear();
            field.mul_all(&new, sources, images);
            field.apply(map, images);
            self.factors.push((new, lead));
            self.images.extend_from_slice(images);
        }
        images.clear();
        images.resize(sources.len(), E::ZERO);
        field.vectorize(
            #[inline(always)]
            |field| {
                let mut rest = *factor;
                for ((known, lead), terms) in self.factors.iter().zip(self.images.chunks(sources.len())) {
                    let digit = rest.digit(*lead);
                    if digit != 0 {
                        field.add_scaled(&mut rest, field.negate_digit(digit), known);
                        images.iter_mut().zip(terms).for_each(|(image, term)| field.add_scaled(image, digit, term));
                    }
                }
            },
        );
    }
}
