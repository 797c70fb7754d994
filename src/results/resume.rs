//! Joining what a folder holds with what a resumed run asks for.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use anyhow::Result;

use super::{Notify, Run};
use crate::error::refuse;
use crate::number::counted;
use crate::simulation::{Job, Shard, Standing};

/// Gives the points of `planned` their stored counts. Stored points that it lacks are kept after its own.
pub fn adopt(planned: &mut Run, stored: Run, path: &Path, notify: Notify) -> Result<()> {
    let cannot = format!("cannot resume {}", path.display());
    let fix = "repeat the original settings, or pick another folder with --out";
    if stored.shard != planned.shard {
        refuse!("{cannot}: it holds shard {}, and this run is shard {}; {fix}", stored.shard, planned.shard);
    }
    let mut waiting: HashMap<_, _> =
        planned.points.iter_mut().map(|standing| ((standing.job.point, standing.job.seed), standing)).collect();
    let planned_seeds: BTreeSet<u64> = waiting.keys().map(|(_, seed)| *seed).collect();
    let (mut others, mut overshot) = (Vec::new(), 0);
    for old in stored.points {
        let (id, seed) = (&old.job.id, old.job.seed);
        match waiting.remove(&(old.job.point, seed)) {
            Some(new) if new.job.record != old.job.record => {
                refuse!(
                    "{cannot}: it has record = {}, and this run has record = {}; {fix}",
                    old.job.record,
                    new.job.record
                )
            }
            Some(new) if new.job.id == *id => overshot += u64::from(continue_from(new, old, stored.shard)),
            None if planned_seeds.contains(&seed) => others.push(old),
            _ => {
                let seeds: Vec<_> = planned_seeds.iter().take(5).map(u64::to_string).collect();
                refuse!(
                    "{cannot}: it has seed = {seed} for point {id}, and this run has seed = {}; {fix}",
                    seeds.join(", ")
                )
            }
        }
    }
    let added: HashSet<_> = waiting.into_keys().map(|(point, _)| point).collect();
    if let Some(old) = others.iter().find(|old| added.contains(&old.job.point)) {
        refuse!("{cannot}: it has seed = {} for point {}, and this run has another; {fix}", old.job.seed, old.job.id);
    }
    if overshot > 0 {
        notify(&format!(
            "{} already ran longer than this run asks, and all those trials are kept",
            counted(overshot, "point")
        ));
    }
    others.retain(|standing| standing.total().trials > 0);
    if !others.is_empty() {
        notify(&format!("kept {} of the folder that this run does not ask for", counted(others.len() as u64, "point")));
    }
    planned.points.extend(others);
    planned.seconds = stored.seconds;
    Ok(())
}

/// Tells whether `old` has gone past the end of `new`, which is then moved out to meet it.
fn continue_from(new: &mut Standing, old: Standing, shard: Shard) -> bool {
    let Job { trials, max_failures, .. } = new.job;
    let reached = old.tallies[0].trials.checked_sub(1).map_or(0, |last| shard.trial_at(last, 1) + 1);
    let has_more_failures = max_failures.is_some_and(|most| old.total().failures() > most);
    *new = Standing { job: Job { trials: trials.max(reached), ..new.job.clone() }, ..old };
    reached > trials || has_more_failures
}
