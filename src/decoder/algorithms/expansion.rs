//! What the two expansion decoders share: enlarge S towards A·E, then return (S : A).
//!
//! They follow Aragon, Gaborit, Hauteville, Ruatta and Zémor (2019), reconstructed without their text.

use crate::algebra::{Colons, Field, Subspace};
use crate::decoder::{Attempt, GaveUp, Problem};

/// The ordered pairs i ≠ j of indices into A's basis.
pub fn pairs(d: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..d).flat_map(move |i| (0..d).filter(move |&j| j != i).map(move |j| (i, j)))
}

/// Goes through `moves` again and again, until S has dimension rd or a whole pass adds nothing.
///
/// `enlarge` gives the S that a move leads to, from the present S and its colon spaces. Each move is a step.
pub fn expand<F: Field, Move: std::fmt::Debug>(
    problem: &Problem<F>,
    attempt: &mut Attempt<F>,
    colons: &mut Colons<F>,
    moves: impl Iterator<Item = Move> + Clone,
    mut enlarge: impl FnMut(&Move, &Subspace<F::Element>, &mut Colons<F>) -> Subspace<F::Element>,
) -> Result<(), GaveUp> {
    let rd = problem.r * problem.parity_support().dim();
    let mut space = problem.syndrome_space.clone();
    colons.set(&space, problem.parity_support());
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for next in moves.clone() {
            if space.dim() == rd {
                break;
            }
            attempt.step()?;
            let larger = enlarge(&next, &space, colons);
            attempt.note(&[], || {
                let verdict = if larger.dim() > rd { ", which is above rd and is dropped" } else { "" };
                format!("indices {next:?} take dim S from {} to {}{verdict}", space.dim(), larger.dim())
            });
            if (space.dim() + 1..=rd).contains(&larger.dim()) {
                space = larger;
                grew = true;
                colons.set(&space, problem.parity_support());
            }
        }
    }
    let colon = colons.by_whole();
    attempt.support.set_span(problem.field, colon);
    attempt.note(colon, || format!("with dim S = {}, (S : A) has dimension {}", space.dim(), colon.len()));
    Ok(())
}
