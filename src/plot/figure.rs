//! What a plot shows, whatever its format.

use super::axis::Axis;

pub struct Figure {
    pub title: String,
    pub subtitle: String,
    pub x_label: String,
    pub scale: Scale,
    pub series: Vec<Series>,
    pub footnotes: Vec<String>,
}

/// What a height is: the logarithm of a failure rate, or a success rate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scale {
    PowersOfTen,
    PowersOfTwo,
    Percent,
}

pub struct Series {
    pub label: String,
    /// From left to right.
    pub marks: Vec<Mark>,
}

pub struct Mark {
    pub x: f64,
    /// `None` where only a range is known, as for no failures on a logarithmic axis.
    pub y: Option<f64>,
    /// The heights of the lower and the upper bound on the failure rate.
    pub interval: [f64; 2],
    pub predicted: Option<f64>,
    pub rollo_formula: Option<f64>,
    pub claimed: Option<f64>,
    /// Then a mere range is that of an estimate which is not resolved.
    pub is_weighted: bool,
}

/// What a legend explains beside the series.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    Interval,
    NoFailures,
    Unresolved,
    Predicted,
    RolloFormula,
    Claimed,
}

impl Symbol {
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Interval => "95% interval",
            Self::NoFailures => "no failures: upper bound",
            Self::Unresolved => "only a range is known",
            Self::Predicted => "predicted",
            Self::RolloFormula => "ROLLO's formula",
            Self::Claimed => "claimed",
        }
    }
}

impl Mark {
    fn symbols(&self) -> impl Iterator<Item = Symbol> {
        let own = match self.y {
            Some(_) => Symbol::Interval,
            None if self.is_weighted => Symbol::Unresolved,
            None => Symbol::NoFailures,
        };
        let others = [
            (self.predicted, Symbol::Predicted),
            (self.rollo_formula, Symbol::RolloFormula),
            (self.claimed, Symbol::Claimed),
        ];
        others.into_iter().filter_map(|(height, symbol)| height.and(Some(symbol))).chain([own])
    }

    /// Whether its range goes down without end.
    pub fn is_open(&self) -> bool {
        !self.interval[0].is_finite()
    }
}

impl Series {
    pub fn name(&self) -> &str {
        if self.label.is_empty() { "measured" } else { &self.label }
    }

    /// A line stops where there is no value, rather than bridging the gap.
    pub fn stretches(&self, height: fn(&Mark) -> Option<f64>) -> Vec<Vec<(f64, f64)>> {
        let stretches = self.marks.split(|mark| height(mark).is_none()).filter(|marks| !marks.is_empty());
        stretches.map(|marks| marks.iter().filter_map(|mark| Some((mark.x, height(mark)?))).collect()).collect()
    }
}

impl Figure {
    fn marks(&self) -> impl Iterator<Item = &Mark> {
        self.series.iter().flat_map(|series| &series.marks)
    }

    pub fn symbols(&self) -> Vec<Symbol> {
        use Symbol::*;
        let is_used = |symbol: &Symbol| self.marks().flat_map(Mark::symbols).any(|used| used == *symbol);
        [Interval, NoFailures, Unresolved, Predicted, RolloFormula, Claimed].into_iter().filter(is_used).collect()
    }

    pub fn y_label(&self) -> &'static str {
        if self.scale == Scale::Percent { "success rate" } else { "failure rate" }
    }

    /// How many small steps to the right the bare ranges of a series stand, so that those at one x hide no other.
    pub fn sidestep(&self, series: usize, x: f64) -> f64 {
        let has_range = |series: &Series| series.marks.iter().any(|mark| mark.x == x && mark.y.is_none());
        let before = self.series[..series].iter().filter(|series| has_range(series)).count();
        let after = self.series[series + 1..].iter().filter(|series| has_range(series)).count();
        (before as f64 - after as f64) / 2.0
    }

    /// From the places of each axis's two ends.
    pub fn axes(&self, x_ends: [f64; 2], y_ends: [f64; 2]) -> (Axis, Axis) {
        let [left, right] = extremes(self.marks().map(|mark| mark.x));
        let heights =
            |mark: &Mark| mark.interval.into_iter().chain(mark.y).chain(mark.rollo_formula).chain(mark.claimed);
        let [mut low, high] = extremes(self.marks().flat_map(heights));
        // A range without a lower end needs room for its arrow.
        let [lowest_open, _] = extremes(self.marks().filter(|mark| mark.is_open()).map(|mark| mark.interval[1]));
        low = low.min(lowest_open - 0.3f64.max(0.1 * (high - low)));
        (Axis::new(left, right, 12.0, x_ends), Axis::new(low.floor(), high.ceil(), 10.0, y_ends))
    }
}

fn extremes(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values
        .filter(|value| value.is_finite())
        .fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)])
}
