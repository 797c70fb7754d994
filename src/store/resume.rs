//! Joining what a folder holds with what a resumed run asks for.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use anyhow::Result;

use super::Notify;
use super::folder::TRIALS_FILE;
use super::trial_rows::Contents;
use crate::engine::{Progress, Run};
use crate::error::refuse;
use crate::experiment::{Job, Shard};
use crate::number::counted;
use crate::program::Programs;

/// What `trials.csv` has of a resumed run.
pub struct StoredRows {
    pub contents: Contents,
    /// Whether the file holds anything that resuming drops, and that neither a crash nor a cut explains.
    pub may_be_edited: bool,
}

/// Gives `planned` the counts of the `stored` run in the folder at `path`, and finds the rows that go with them.
pub fn read_back(planned: &mut Run, stored: Run, path: &Path, programs: &Programs) -> Result<StoredRows> {
    let was_finished = stored.finished;
    let stored_labels: HashMap<_, _> =
        stored.points.iter().map(|progress| (progress.job.id(), progress.job.label.clone())).collect();
    adopt(planned, stored, path, programs.notify)?;
    let file = path.join(TRIALS_FILE);
    let contents = Contents::scan_for_resuming(&file, planned)?;

    let mut lost = 0u64;
    for (rows, progress) in
        contents.rows.iter().zip(&planned.points).filter(|(rows, progress)| !rows.are_those_of(progress))
    {
        if let Some(fix) = progress.job.point.settings.decoder.missing_command(programs) {
            refuse!("cannot resume {}: rows of {TRIALS_FILE} must be written again, and {fix}", path.display());
        }
        let missing = rows.missing(progress, planned.shard);
        lost = lost.saturating_add(missing.end - missing.start);
    }
    if lost > 0 {
        (programs.notify)(&format!(
            "{TRIALS_FILE} is cut short or damaged, so {} run again for their rows",
            counted(lost, "trial")
        ));
    }
    // After a crash, the file ends in rows that were written since the last checkpoint.
    let has_surplus = file.metadata().is_ok_and(|file| file.len() > contents.length);
    let has_new_label =
        |progress: &Progress| stored_labels.get(&progress.job.id()).is_some_and(|label| *label != progress.job.label);
    let has_edited_suffix = contents.has_stale_suffix && !planned.points.iter().any(has_new_label);
    Ok(StoredRows { may_be_edited: (has_surplus && (lost > 0 || was_finished)) || has_edited_suffix, contents })
}

/// Gives the points of `planned` their stored counts. Stored points that it lacks are kept after its own.
fn adopt(planned: &mut Run, stored: Run, path: &Path, notify: Notify) -> Result<()> {
    let cannot = format!("cannot resume {}", path.display());
    let fix = "repeat the original settings, or pick another folder with --out";
    if stored.shard != planned.shard {
        refuse!("{cannot}: it holds shard {}, and this run is shard {}; {fix}", stored.shard, planned.shard);
    }
    keep_points_without_t(planned, &stored);
    let mut waiting: HashMap<_, _> =
        planned.points.iter_mut().map(|progress| ((progress.job.point, progress.job.seed), progress)).collect();
    let planned_seeds: BTreeSet<u64> = waiting.keys().map(|(_, seed)| *seed).collect();
    let mut others = Vec::new();
    let mut overshot = 0;
    for old in stored.points {
        let id = old.job.id();
        let seed = old.job.seed;
        match waiting.remove(&(old.job.point, seed)) {
            Some(new) if new.job.record != old.job.record => {
                refuse!(
                    "{cannot}: it has record = {}, and this run has record = {}; {fix}",
                    old.job.record,
                    new.job.record
                )
            }
            Some(new) if new.job.id() == id => overshot += u64::from(continue_from(new, old, stored.shard)),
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
        refuse!("{cannot}: it has seed = {} for point {}, and this run has another; {fix}", old.job.seed, old.job.id());
    }
    if overshot > 0 {
        notify(&format!(
            "{} already ran longer than this run asks, and all those trials are kept",
            counted(overshot, "point")
        ));
    }
    others.retain(|progress| progress.total().trials > 0);
    if !others.is_empty() {
        notify(&format!("kept {} of the folder that this run does not ask for", counted(others.len() as u64, "point")));
    }
    planned.points.extend(others);
    planned.seconds = stored.seconds;
    Ok(())
}

/// Tells whether `old` has gone past the end of `new`, which is then moved out to meet it.
fn continue_from(new: &mut Progress, old: Progress, shard: Shard) -> bool {
    let Job { trials, max_failures, .. } = new.job;
    let done = old.total();
    let last = done.trials.checked_sub(1).map(|position| shard.trial_at(position, old.schedule.cycle()));
    let reached = last.map_or(0, |index| old.schedule.rounds_up_to(index));
    // Every finished shard then asks for the same number, whichever trial was its last.
    let kept = if old.share(shard) == done.trials { old.job.trials } else { reached };
    let job = Job { trials: if reached > trials { kept } else { trials }, streams: old.job.streams, ..new.job.clone() };
    *new = old;
    new.job = job;
    reached > trials || max_failures.is_some_and(|most| done.failures() > most)
}

/// Some stored jobs drop the t of an external decoder. The command that started one must go on with that same point.
fn keep_points_without_t(planned: &mut Run, stored: &Run) {
    let older = stored.points.iter().filter(|progress| !progress.job.streams.rules().tells_t_to_external_decoders);
    let mut untold: HashSet<_> = older.map(|progress| (progress.job.point, progress.job.seed)).collect();
    for Progress { job, .. } in &planned.points {
        untold.remove(&(job.point, job.seed));
    }
    for Progress { job, .. } in &mut planned.points {
        if untold.remove(&(job.point.without_external_t(), job.seed)) {
            job.point = job.point.without_external_t();
        }
    }
}
