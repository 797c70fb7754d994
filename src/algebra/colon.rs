//! Colon spaces (S : V) = { x : x·V ⊆ S }, for one S and many subspaces V of one space A.
//!
//! V is given by coordinates on the basis of A. Three facts make it cheap:
//! - x ↦ a·x mod S is linear in a, so its matrix is a combination of the d matrices for A's basis.
//! - (S : V′ + ⟨a⟩) is the kernel of that map on (S : V′), which is small once V′ is a plane.
//! - With V′ spanned by the first rows of V's echelon basis, many V share one V′, which is remembered.

use super::lattice::{Lattice, Span};
use super::{Field, Subspace, Vector};

/// The remembered spaces are dropped when they hold this many bytes.
const MAX_REMEMBERED_BYTES: usize = 16 << 20;

pub struct Colons<F: Field> {
    field: F,
    lattice: Lattice<F>,
    /// Coordinates of A's basis on itself.
    units: Vec<F::Element>,
    /// For each α of A's basis in turn, the m rows of the matrix of x ↦ α·x mod S.
    maps: Vec<F::Element>,
    /// The bases found so far, end to end. The first is that of the whole field, (S : 0).
    bases: Vec<F::Element>,
    /// Where each span's colon space lies in `bases`, if it is there.
    places: Vec<Option<Place>>,
    /// The spans that have a place.
    remembered: Vec<Span>,
    matrix: Vec<F::Element>,
    images: Vec<F::Element>,
    kernel: Vec<F::Element>,
}

#[derive(Clone, Copy)]
struct Place {
    start: u32,
    end: u32,
}

impl Place {
    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl<F: Field> Colons<F> {
    /// For spaces A of dimension `d`.
    pub fn new(field: &F, d: usize) -> Self {
        Self {
            field: field.clone(),
            lattice: Lattice::new(field, d),
            units: (0..d).map(F::Element::unit).collect(),
            maps: Vec::new(),
            bases: (0..field.degree()).map(F::Element::unit).collect(),
            places: vec![Some(Place { start: 0, end: field.degree() as u32 })],
            remembered: Vec::new(),
            matrix: Vec::new(),
            images: Vec::new(),
            kernel: Vec::new(),
        }
    }

    /// Turns to the colon spaces of `s` by subspaces of `a`.
    pub fn set(&mut self, s: &Subspace<F::Element>, a: &Subspace<F::Element>) {
        let mut products = std::mem::take(&mut self.images);
        products.clear();
        self.field.multiplication_matrices(a.basis(), &mut products);
        self.set_maps(&products, s);
        self.images = products;
    }

    /// Turns to the S of `smaller` enlarged by `added`, a space of its residues, reusing its maps.
    pub fn set_enlarged(&mut self, smaller: &Self, added: &Subspace<F::Element>) {
        self.set_maps(&smaller.maps, added);
    }

    fn set_maps(&mut self, maps: &[F::Element], modulo: &Subspace<F::Element>) {
        modulo.projection(&self.field, &mut self.matrix);
        self.maps.clear();
        self.field.combine(&self.matrix, maps, &mut self.maps);
        self.forget();
    }

    /// Appends the residues modulo S of α·x, for each α of A's basis. They span what x·A adds to S.
    pub fn residues(&self, x: &F::Element, residues: &mut Vec<F::Element>) {
        for map in self.maps.chunks_exact(self.field.degree()) {
            self.field.combine(map, std::slice::from_ref(x), residues);
        }
    }

    /// A basis of (S : A).
    pub fn by_whole(&mut self) -> &[F::Element] {
        self.make_room();
        let span = self.lattice.name(&self.units);
        self.by_span(span)
    }

    /// A basis of (S : V), where V has this reduced echelon basis of coordinates, in increasing order.
    pub fn by_echelon(&mut self, coordinates: &[F::Element]) -> &[F::Element] {
        self.make_room();
        let span = self.lattice.name(coordinates);
        self.by_span(span)
    }

    /// Starts a V = {0}, to be grown vector by vector.
    #[inline]
    pub fn divisor(&mut self) -> Divisor<'_, F> {
        self.make_room();
        Divisor { colons: self, span: Span::ZERO }
    }

    #[inline]
    fn by_span(&mut self, span: Span) -> &[F::Element] {
        let place = self.place(span);
        &self.bases[place.range()]
    }

    #[inline]
    fn place(&mut self, span: Span) -> Place {
        match self.places.get(span.index()) {
            Some(&Some(place)) => place,
            _ => self.compute(span),
        }
    }

    fn compute(&mut self, span: Span) -> Place {
        let node = self.lattice.node(span);
        let within = self.place(node.parent);
        let start = self.bases.len() as u32;
        if !within.range().is_empty() {
            self.write_matrix(&node.last);
            let sources = &self.bases[within.range()];
            self.kernel.clear();
            if node.parent == Span::ZERO {
                self.field.kernel(&mut self.matrix, sources, &mut self.kernel);
            } else {
                self.images.clear();
                self.field.combine(&self.matrix, sources, &mut self.images);
                self.field.kernel(&mut self.images, sources, &mut self.kernel);
            }
            self.bases.extend_from_slice(&self.kernel);
        }
        let place = Place { start, end: self.bases.len() as u32 };
        if self.places.len() <= span.index() {
            self.places.resize(span.index() + 1, None);
        }
        self.places[span.index()] = Some(place);
        self.remembered.push(span);
        place
    }

    /// Writes the matrix of x ↦ a·x mod S, for the a with these coordinates.
    fn write_matrix(&mut self, coordinates: &F::Element) {
        let (field, maps, matrix) = (&self.field, &self.maps, &mut self.matrix);
        field.backend().vectorize(
            #[inline(always)]
            || {
                matrix.fill(F::Element::ZERO);
                for (position, map) in maps.chunks_exact(matrix.len()).enumerate() {
                    let digit = coordinates.digit(position);
                    for (sum, row) in matrix.iter_mut().zip(map) {
                        field.add_scaled(sum, digit, row);
                    }
                }
            },
        );
    }

    /// Bounds the memory. It may rename spans, so no `Span` is held across it.
    #[inline]
    fn make_room(&mut self) {
        if self.lattice.clear_if_full() || size_of_val(&self.bases[..]) > MAX_REMEMBERED_BYTES {
            self.forget();
        }
    }

    fn forget(&mut self) {
        for span in self.remembered.drain(..) {
            self.places[span.index()] = None;
        }
        self.bases.truncate(self.field.degree());
    }
}

/// A subspace V of A under construction.
pub struct Divisor<'a, F: Field> {
    colons: &'a mut Colons<F>,
    span: Span,
}

impl<'a, F: Field> Divisor<'a, F> {
    /// Adds the element of A with these coordinates, and tells whether V grew.
    #[inline]
    pub fn insert(&mut self, coordinates: &F::Element) -> bool {
        let joined = self.colons.lattice.join(self.span, coordinates);
        std::mem::replace(&mut self.span, joined) != joined
    }

    #[inline]
    pub fn dim(&self) -> usize {
        self.colons.lattice.node(self.span).dim
    }

    /// A basis of (S : V).
    #[inline]
    pub fn colon(self) -> &'a [F::Element] {
        self.colons.by_span(self.span)
    }
}
