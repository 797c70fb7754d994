//! Which stratum each trial belongs to. It is part of the stream version.
//!
//! Trials go through the strata in rounds, and `trials` counts the rounds. A minor stratum takes part only in the first
//! round of each cycle. So more trials extend every stratum, and no trial depends on how many there are.

use crate::experiment::Shard;

/// The rounds in a cycle, if some stratum is minor. A minor stratum has one trial in each cycle.
const ROUNDS_PER_CYCLE: u64 = 32;

#[derive(Clone, PartialEq, Debug)]
pub struct Schedule {
    strata: u64,
    /// The indices of the strata that are not minor.
    major: Vec<usize>,
    rounds: u64,
}

impl Schedule {
    pub fn new(are_minor: impl ExactSizeIterator<Item = bool>) -> Self {
        let strata = are_minor.len();
        let major: Vec<_> = are_minor.enumerate().filter(|(_, is_minor)| !is_minor).map(|(index, _)| index).collect();
        Self { strata: strata as u64, rounds: if major.len() == strata { 1 } else { ROUNDS_PER_CYCLE }, major }
    }

    /// The number of trials in a cycle.
    pub fn cycle(&self) -> u64 {
        self.offset_of(self.rounds)
    }

    /// The trials of a cycle that come before this round.
    fn offset_of(&self, round: u64) -> u64 {
        round.checked_sub(1).map_or(0, |later| self.strata + later * self.major.len() as u64)
    }

    /// A trial's stratum, and how many of that stratum's trials come before it.
    pub fn locate(&self, index: u64) -> (usize, u64) {
        if self.strata == 1 {
            return (0, index);
        }
        let cycles = index / self.cycle();
        let offset = index % self.cycle();
        let Some(later) = offset.checked_sub(self.strata) else {
            return (offset as usize, cycles * self.trials_per_cycle(offset as usize));
        };
        let width = self.major.len() as u64;
        (self.major[(later % width) as usize], cycles * self.rounds + 1 + later / width)
    }

    /// The index of a trial, from its stratum and how many of that stratum's trials come before it.
    pub fn index_of(&self, stratum: usize, earlier: u64) -> u64 {
        let per_cycle = self.trials_per_cycle(stratum);
        let offset = match (earlier % per_cycle, self.major.binary_search(&stratum)) {
            (round @ 1.., Ok(place)) => self.offset_of(round) + place as u64,
            _ => stratum as u64,
        };
        earlier / per_cycle * self.cycle() + offset
    }

    fn trials_per_cycle(&self, stratum: usize) -> u64 {
        if self.major.binary_search(&stratum).is_ok() { self.rounds } else { 1 }
    }

    /// The number of trials, over all strata, in so many rounds.
    pub fn length(&self, rounds: u64) -> u64 {
        rounds / self.rounds * self.cycle() + self.offset_of(rounds % self.rounds)
    }

    /// How many of the trials in so many rounds belong to the shard.
    pub fn share(&self, shard: Shard, rounds: u64) -> u64 {
        let cycles = rounds / self.rounds;
        let has_last_cycle = shard.share(cycles + 1) > shard.share(cycles);
        shard.share(cycles) * self.cycle() + if has_last_cycle { self.offset_of(rounds % self.rounds) } else { 0 }
    }

    /// The fewest rounds that have the trial with this index.
    pub fn rounds_up_to(&self, index: u64) -> u64 {
        let (stratum, earlier) = self.locate(index);
        earlier * (self.rounds / self.trials_per_cycle(stratum)) + 1
    }

    /// How many of the first `length` trials, of a run or of a shard, belong to the stratum.
    pub fn trials_in(&self, stratum: usize, length: u64) -> u64 {
        let per_cycle = self.trials_per_cycle(stratum);
        let in_last_cycle =
            (0..per_cycle).take_while(|&earlier| self.index_of(stratum, earlier) < length % self.cycle());
        length / self.cycle() * per_cycle + in_last_cycle.count() as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_formulas_agree_with_listing_the_rounds() {
        for are_minor in [&[false][..], &[true], &[false; 3], &[true, false, true, false], &[true, true]] {
            let schedule = Schedule::new(are_minor.iter().copied());
            let mut listed = Vec::new();
            let mut counts = vec![0; are_minor.len()];
            for round in 0..100 {
                for stratum in (0..are_minor.len()).filter(|&stratum| !are_minor[stratum] || round % 32 == 0) {
                    let index = listed.len() as u64;
                    assert_eq!(schedule.locate(index), (stratum, counts[stratum]));
                    assert_eq!(schedule.index_of(stratum, counts[stratum]), index);
                    assert_eq!(schedule.trials_in(stratum, index), counts[stratum]);
                    assert_eq!(schedule.rounds_up_to(index), round + 1);
                    listed.push(index);
                    counts[stratum] += 1;
                }
                assert_eq!(schedule.length(round + 1), listed.len() as u64);
                let mut dealt = Vec::new();
                for shard in ["1/3", "2/3", "3/3"].map(|text| text.parse::<Shard>().unwrap()) {
                    for position in 0..schedule.share(shard, round + 1) {
                        dealt.push(shard.trial_at(position, schedule.cycle()));
                        assert_eq!(shard.position_of(dealt[dealt.len() - 1], schedule.cycle()), Some(position));
                    }
                }
                dealt.sort_unstable();
                assert_eq!(dealt, listed);
            }
        }
    }
}
