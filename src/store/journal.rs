//! What a run remembers of its external decoders' trials, so that it can take back those that turn out to be in doubt.

use std::collections::{HashMap, VecDeque};

use crate::engine::{Progress, Run};
use crate::experiment::Trial;
use crate::program::{Doubt, QuestionId, Role};

/// A second answer shows at the program's next question, so this reaches back far enough for any number of threads.
const MOST_TRIALS: usize = 1 << 17;

pub struct Journal {
    /// The points of external decoders, by their indices, as they were before this process counted anything.
    starts: Vec<(usize, Progress)>,
    /// The latest trials of those points that were counted, oldest first, each with the index of its point.
    latest: VecDeque<(usize, Trial)>,
    /// For each running program, the highest id among the trials that `latest` has no room for any more.
    forgotten: HashMap<u64, u64>,
}

/// What was taken back.
pub enum TakenBack {
    Nothing,
    /// The trial with this index, and the later ones of its point.
    FromTrial(u64),
    /// All that this process counted for the decoder.
    Everything,
}

impl Journal {
    pub fn new(run: &Run) -> Self {
        let is_external = |(_, progress): &(usize, &Progress)| progress.job.point.settings.decoder.is_external();
        let starts =
            run.points.iter().enumerate().filter(is_external).map(|(index, start)| (index, start.clone())).collect();
        Self { starts, latest: VecDeque::new(), forgotten: HashMap::new() }
    }

    /// Takes note of trials that were counted for an external decoder's point with this index.
    pub fn add(&mut self, point: usize, trials: &[Trial]) {
        self.latest.extend(trials.iter().map(|trial| (point, *trial)));
        let excess = self.latest.len().saturating_sub(MOST_TRIALS);
        for QuestionId { conversation, id } in self.latest.drain(..excess).filter_map(|(_, trial)| trial.question) {
            let highest = self.forgotten.entry(conversation).or_default();
            *highest = id.max(*highest);
        }
    }

    pub fn take_back(&mut self, run: &mut Run, role: Role, doubt: Doubt) -> TakenBack {
        let is_remembered = |question: QuestionId| {
            self.forgotten.get(&question.conversation).is_none_or(|&highest| question.id > highest)
        };
        match doubt {
            Doubt::AnsweredTwice(question) if is_remembered(question) => self.take_back_from(run, question),
            _ => {
                for (index, start) in
                    self.starts.iter().filter(|(_, start)| start.job.point.settings.decoder.plays(role))
                {
                    run.points[*index] = start.clone();
                }
                self.latest.retain(|(point, _)| !run.points[*point].job.point.settings.decoder.plays(role));
                TakenBack::Everything
            }
        }
    }

    /// A point's counts are always of its first trials, so the later ones go too.
    fn take_back_from(&mut self, run: &mut Run, question: QuestionId) -> TakenBack {
        let Some(&(point, doubted)) = self.latest.iter().find(|(_, trial)| trial.question == Some(question)) else {
            return TakenBack::Nothing;
        };
        let is_dropped = |(owner, trial): &(usize, Trial)| *owner == point && trial.index >= doubted.index;
        for (_, trial) in self.latest.iter().rev().filter(|entry| is_dropped(entry)) {
            run.points[point].remove(trial);
        }
        self.latest.retain(|entry| !is_dropped(entry));
        TakenBack::FromTrial(doubted.index)
    }
}
