//! The points of a sweep as the candidates of searches: grouped, sorted, and kept small until they are needed.

use std::collections::HashMap;

use super::{Varied, Walk};
use crate::code::CodeParameters;
use crate::error::BadInput;
use crate::estimator::trial_cost;
use crate::experiment::{Job, KeySet, PointKey};
use crate::spec::{Place, Sweep};
use crate::value::Value;

/// What a walk needs to know of a point in order to decide when to come to it.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub place: Place,
    pub m: u16,
    pub n: u16,
    /// The digits of its key, and of its ciphertext.
    sizes: [u32; 2],
    /// The candidate's value of each of `Varied::KEYS`, or 0 where that key does not vary. With blocks, a value is
    /// their total.
    pub coordinates: [u16; Varied::KEYS.len()],
}

impl Candidate {
    fn new(place: Place, code: &CodeParameters, varied: &Varied) -> Self {
        let values = [code.m, code.n, code.k, code.r.total(), code.d.total(), code.family.syndromes];
        Self {
            place,
            m: code.m as u16,
            n: code.n as u16,
            sizes: [code.key_digits(), code.ciphertext_digits()].map(|digits| digits as u32),
            coordinates: std::array::from_fn(
                |i| if varied.keys.contains(Varied::KEYS[i]) { values[i] as u16 } else { 0 },
            ),
        }
    }
}

/// Candidates that differ only in the keys that vary, and in those that follow from them.
pub struct Group {
    /// The keys in which the candidates may differ.
    pub moving: KeySet,
    /// At least one, in the order of the walk.
    pub candidates: Vec<Candidate>,
}

/// What all the candidates of a group have in common.
#[derive(PartialEq, Eq, Hash)]
struct Common {
    moving: KeySet,
    other_values: Vec<Value>,
    /// The number of polynomials of an ideal code whose rate is kept.
    polynomials: Option<usize>,
    seed: u64,
}

impl Common {
    fn of(job: &Job, varied: &Varied) -> Self {
        let moving = job.keys_moving_with(varied.keys);
        let code = &job.point.code;
        Self {
            moving,
            other_values: PointKey::ALL
                .iter()
                .filter(|&&key| !moving.contains(key))
                .map(|key| key.value(&job.point))
                .collect(),
            polynomials: (varied.keeps_ideal_rate() && moving.contains(PointKey::K)).then(|| code.n / code.checks()),
            seed: job.seed,
        }
    }
}

/// The groups of a sweep in the order in which they first occur, and the notices about the spec.
pub fn group(sweep: &Sweep, varied: &Varied) -> Result<(Vec<Group>, Vec<String>), BadInput> {
    let mut groups: Vec<Group> = Vec::new();
    let mut indices = HashMap::new();
    let notices = sweep.survey(&mut |place, job| {
        let index = *indices.entry(Common::of(&job, varied)).or_insert_with_key(|common: &Common| {
            groups.push(Group { moving: common.moving, candidates: Vec::new() });
            groups.len() - 1
        });
        groups[index].candidates.push(Candidate::new(place, &job.point.code, varied));
        Ok(())
    })?;
    for group in &mut groups {
        put_in_order(&mut group.candidates, sweep, varied.walk);
    }
    check_some_can_run(&groups, sweep)?;
    Ok((groups, notices))
}

fn put_in_order(candidates: &mut Vec<Candidate>, sweep: &Sweep, walk: Walk) {
    candidates
        .sort_by_key(|candidate| (if walk == Walk::BySize { candidate.sizes } else { [0; 2] }, candidate.coordinates));
    // A point that two cases give is judged once, with the larger number of trials.
    candidates.dedup_by(|later, kept| {
        if later.coordinates != kept.coordinates {
            return false;
        }
        let [later_job, kept_job] = [later.place, kept.place].map(|place| sweep.job_at(place));
        if later_job.point == kept_job.point && later_job.trials > kept_job.trials {
            *kept = *later;
        }
        later_job.point == kept_job.point
    });
    if walk == Walk::Grid {
        // At one n, the least k has the longest syndrome.
        candidates.dedup_by_key(|candidate| (candidate.m, candidate.n));
    }
}

/// Refuses a sweep in which every trial would take too long, as `run` does.
fn check_some_can_run(groups: &[Group], sweep: &Sweep) -> Result<(), BadInput> {
    /// Beyond so many, the walk finds it out as it goes.
    const MOST_TRIED: usize = 2000;
    let mut first_refusal = None;
    for (index, candidate) in groups.iter().flat_map(|group| &group.candidates).enumerate() {
        match trial_cost(&sweep.job_at(candidate.place).point) {
            Err(invalid) if index < MOST_TRIED => first_refusal = first_refusal.or(Some((candidate.place, invalid))),
            _ => return Ok(()),
        }
    }
    first_refusal.map_or(Ok(()), |(place, invalid)| Err(sweep.locate(place, invalid)))
}
