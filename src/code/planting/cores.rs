//! Cores: the 2k × 2k matrices over E that satisfy a quadratic, so that each eigenvalue has multiplicity k.

use super::counting::{log2_invertible, log2_power};
use crate::algebra::{Field, LinearSystem, Subspace, Vector, characteristic_polynomial, dot, subspace_count};
use crate::random::Stream;

/// Which families of cores are planted.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum CoreList {
    /// One family for each multiplicity, as stream version 1 has it.
    Diagonal,
    Stacked,
}

#[derive(Clone, Copy)]
pub enum CoreFamily {
    /// Multiplicity 1 needs no core.
    Empty,
    /// J⁻¹K, for a fixed alternating form J on F_q⁴ and an alternating K over E.
    Pfaffian,
    /// `a` copies of a 2 × 2 matrix B along the diagonal, then `b` of its adjugate, and N ⊗ I₂ below the first.
    Stack { a: usize, b: usize },
    /// A stack with b = 0, as stream version 1 counts it.
    Diagonal { copies: usize },
}

pub struct Core<E> {
    /// The rows of the core. Each ends where only zeros follow.
    pub rows: Vec<Vec<E>>,
    /// The quadratic whose roots are the core's eigenvalues.
    pub quadratic: Option<Vec<E>>,
    /// In how many ways the families have this core.
    pub representations: f64,
}

impl CoreFamily {
    /// The families of this multiplicity. Left out are those that are always void when E has dimension `r`, since dim G
    /// ≤ r.
    pub fn all(multiplicity: usize, list: CoreList, r: usize) -> Vec<Self> {
        match (multiplicity, list) {
            (1, _) => vec![Self::Empty],
            (2, CoreList::Diagonal) => vec![Self::Pfaffian],
            (2, CoreList::Stacked) if r < 3 => vec![Self::Pfaffian],
            (k, CoreList::Stacked) if r < 2 => vec![Self::Stack { a: k, b: 0 }],
            // The Pfaffian family holds the other stacks.
            (2, CoreList::Stacked) => vec![Self::Pfaffian, Self::Stack { a: 2, b: 0 }],
            (copies, CoreList::Diagonal) => vec![Self::Diagonal { copies }],
            (k, CoreList::Stacked) => (1..=k).map(|a| Self::Stack { a, b: k - a }).collect(),
        }
    }

    /// log₂ of the family's cores on a given space, with repeats: its shapes, times the values of its free entries.
    pub fn log2_cores(self, q: usize, r: usize) -> f64 {
        let size = q as f64;
        match self {
            Self::Empty => 0.0,
            Self::Pfaffian => libm::log2(size * size * (size * size * size - 1.0)) + log2_power(q, 6 * r),
            Self::Diagonal { copies } => Self::Stack { a: copies, b: 0 }.log2_cores(q, r),
            Self::Stack { a, b } => {
                let symmetries =
                    [2, a, b].map(|dim| log2_invertible(q, dim)).iter().sum::<f64>() + log2_power(q, 3 * a * b);
                libm::log2(size - 1.0) + log2_invertible(q, 2 * (a + b)) - symmetries + log2_power(q, (4 + a * b) * r)
            }
        }
    }

    /// About what share of the family's cores is left when each counts once. A nonzero N̄ is taken to have its full
    /// rank.
    pub fn distinct_share(self, q: usize, r: usize) -> f64 {
        let Self::Stack { a, b } = self else { return 1.0 };
        let share_at = |spread: usize| {
            let Some(room) = r.checked_sub(spread) else { return 0.0 };
            // The chance that three uniform elements of E span so many dimensions.
            let log2_onto = (0..spread).map(|i| libm::log2(libm::pow(q as f64, 3.0) - libm::pow(q as f64, i as f64)));
            let chance = subspace_count(q, r, spread) * libm::exp2(log2_onto.sum::<f64>() - log2_power(q, 3 * r));
            let vanishes = libm::exp2(-log2_power(q, room * a * b));
            let once = |ranks| stack_representations(q, a, b, spread, ranks).map_or(0.0, f64::recip);
            chance * (vanishes * once(0) + (1.0 - vanishes) * once(b.min(a * room) + a.min(b * room)))
        };
        share_at(3) + share_at(2)
    }

    /// Draws a core of the family. `None` if another family has it, or if it leads to no instance.
    pub fn draw<F: Field>(self, field: &F, e: &Subspace<F::Element>, stream: &mut Stream) -> Option<Core<F::Element>> {
        let mut entry = || e.random_element(field, stream);
        let (a, b) = match self {
            Self::Empty => return Some(Core { rows: Vec::new(), quadratic: None, representations: 1.0 }),
            Self::Pfaffian => return Some(pfaffian_core(field, std::array::from_fn(|_| entry()))),
            Self::Diagonal { copies } => (copies, 0),
            Self::Stack { a, b } => (a, b),
        };
        let square @ [b11, b12, b21, b22] = std::array::from_fn(|_| entry());
        let links: Vec<Vec<_>> = (0..b).map(|_| (0..a).map(|_| entry()).collect()).collect();
        // G, which is what B has beyond a scalar.
        let spread = Subspace::span(field, &[field.sub(&b11, &b22), b12, b21]);
        let representations = match self {
            // γ·I + β·T, for a T over F_q that generates F_(q²), lies in several shapes.
            _ if spread.dim() <= 1 && b == 0 && a > 2 => {
                let q = field.q();
                libm::exp2(log2_invertible(q * q, a) - log2_invertible(q, a)) / (q as f64 + 1.0)
            }
            Self::Diagonal { .. } => 1.0,
            _ => stack_representations(field.q(), a, b, spread.dim(), ranks_modulo(field, &links, a, &spread, e))?,
        };
        let quadratic = characteristic_polynomial(field, &[vec![b11, b12], vec![b21, b22]]);
        Some(Core { rows: stack(field, square, a, &links), quadratic: Some(quadratic), representations })
    }
}

/// In how many ways a stack can be written, from dim G and from the rank of the rows of N̄ = N mod G plus that of
/// its columns. `None` for one that is void.
fn stack_representations(q: usize, a: usize, b: usize, spread: usize, ranks: usize) -> Option<f64> {
    let is_split = ranks == 0;
    match spread {
        3 => Some(if b > 0 && is_split { 2.0 } else { 1.0 }),
        2 if a + b > 2 => {
            let free = a + b - ranks;
            let subspaces: f64 = (0..=free).map(|dim| subspace_count(q, free, dim)).sum();
            Some(subspaces - f64::from(is_split))
        }
        _ => None,
    }
}

/// The rank over F_q of the rows of a matrix over E, plus that of its columns, both modulo a subspace.
fn ranks_modulo<F: Field>(
    field: &F,
    rows: &[Vec<F::Element>],
    width: usize,
    subspace: &Subspace<F::Element>,
    e: &Subspace<F::Element>,
) -> usize {
    let mut among_rows = LinearSystem::new(field, rows.len());
    let mut among_columns = LinearSystem::new(field, width);
    let residues: Vec<Vec<_>> =
        rows.iter().map(|row| row.iter().map(|entry| subspace.residue(field, entry)).collect()).collect();
    for position in e.leading_positions() {
        let plane: Vec<Vec<u8>> =
            residues.iter().map(|row| row.iter().map(|entry| entry.digit(position)).collect()).collect();
        for column in 0..width {
            among_rows.add_equation(&plane.iter().map(|row| row[column]).collect::<Vec<_>>(), F::Element::ZERO);
        }
        plane.iter().for_each(|row| among_columns.add_equation(row, F::Element::ZERO));
    }
    rows.len() + width - among_rows.freedom() - among_columns.freedom()
}

/// The rows of a stack: `copies` of B, and then its adjugate once for each row of N.
fn stack<F: Field>(
    field: &F,
    [b11, b12, b21, b22]: [F::Element; 4],
    copies: usize,
    links: &[Vec<F::Element>],
) -> Vec<Vec<F::Element>> {
    let square = [[b11, b12], [b21, b22]];
    let adjugate = [[b22, field.negate(&b12)], [field.negate(&b21), b11]];
    let row = |index: usize| {
        let block = index / 2;
        let half = index % 2;
        let mut row = vec![F::Element::ZERO; 2 * block];
        if block < copies {
            row.extend(square[half]);
        } else {
            links[block - copies].iter().enumerate().for_each(|(column, link)| row[2 * column + half] = *link);
            row.extend(adjugate[half]);
        }
        row
    };
    (0..2 * (copies + links.len())).map(row).collect()
}

/// The Pfaffian core with these entries of K. Its quadratic is the Pfaffian of X·J − K.
fn pfaffian_core<F: Field>(field: &F, [k12, k13, k14, k23, k24, k34]: [F::Element; 6]) -> Core<F::Element> {
    let zero = F::Element::ZERO;
    let minus = |entry| field.negate(&entry);
    let rows = [
        [k12, zero, minus(k23), minus(k24)],
        [zero, k12, k13, k14],
        [k14, k24, k34, zero],
        [minus(k13), minus(k23), zero, k34],
    ];
    let constant = dot(field, &[k12, minus(k13), k14], &[k34, k24, k23]);
    // γ·I + β·T, for a T over F_q that generates F_(q²), lies in several shapes.
    let spread = Subspace::span(field, &[field.sub(&k12, &k34), k13, k14, k23, k24]);
    Core {
        rows: rows.map(Vec::from).into(),
        quadratic: Some(vec![constant, minus(field.add(&k12, &k34)), F::Element::unit(0)]),
        representations: if spread.dim() <= 1 { field.q() as f64 + 1.0 } else { 1.0 },
    }
}
