//! What a plot shows, whatever its format.

use super::axis::{Axis, TickLabel, XScale};
use crate::report::RowName;

pub struct Figure {
    /// `None` for a bare figure, which has no notes either.
    pub heading: Option<Heading>,
    pub x_label: String,
    pub scale: Scale,
    pub series: Vec<Series>,
    /// The height of a level line.
    pub target: Option<f64>,
}

/// The text around a figure.
pub struct Heading {
    /// The title, which may be the user's own text.
    pub title: String,
    pub subtitle: String,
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
    pub name: RowName,
    /// The points of the series, from left to right.
    pub marks: Vec<Mark>,
}

/// One point of a series.
pub struct Mark {
    /// The value of the key along the x axis.
    pub x: f64,
    pub reading: Reading,
    pub predicted: Option<f64>,
    pub rollo_formula: Option<f64>,
    pub claimed: Option<f64>,
}

/// What is known of a point's failure rate, as heights.
#[derive(Clone, Copy)]
pub enum Reading {
    /// The rate, with the lower and the upper end of its interval.
    Rate { y: f64, interval: [f64; 2] },
    /// The upper bound of a count without failures, whose zero has no place on a logarithmic axis.
    NoFailures { bound: f64 },
    /// The upper bound of a weighted estimate that is only a range.
    Bound { bound: f64 },
}

/// One entry of the legend.
pub enum Entry {
    /// The rates of the series with this index.
    Rates(usize),
    /// The upper bounds of the series with this index.
    Bounds(usize),
    /// The colour of the series with this index, which has nothing but counts without failures.
    OnlyArrows(usize),
    Symbol(Symbol),
}

/// What a legend explains beside the series.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    Interval,
    NoFailures,
    Predicted,
    RolloFormula,
    Claimed,
    Target,
}

impl Mark {
    pub fn rate(&self) -> Option<f64> {
        if let Reading::Rate { y, .. } = self.reading { Some(y) } else { None }
    }

    pub fn bound(&self) -> Option<f64> {
        if let Reading::Bound { bound } = self.reading { Some(bound) } else { None }
    }

    fn has_no_failures(&self) -> bool {
        matches!(self.reading, Reading::NoFailures { .. })
    }

    /// The heights that the frame must hold. A prediction may leave it.
    fn heights(&self) -> impl Iterator<Item = f64> {
        let own = match self.reading {
            Reading::Rate { y, interval: [low, high] } => [y, low, high],
            Reading::NoFailures { bound } | Reading::Bound { bound } => [bound; 3],
        };
        own.into_iter().chain(self.rollo_formula).chain(self.claimed)
    }
}

/// Where the values of a figure lie.
pub struct Frame {
    pub x_scale: XScale,
    pub x_axis: Axis,
    pub y_axis: Axis,
}

impl Frame {
    /// The coordinates of a series' line through the heights that `height` gives. A line stops where there is no value,
    /// rather than bridging the gap.
    pub fn stretches(&self, series: &Series, height: fn(&Mark) -> Option<f64>) -> Vec<Vec<(f64, f64)>> {
        let place = |mark: &Mark| Some((self.x_scale.coordinate(mark.x), height(mark)?));
        let stretches = series.marks.split(|mark| height(mark).is_none()).filter(|marks| !marks.is_empty());
        stretches.map(|marks| marks.iter().filter_map(place).collect()).collect()
    }
}

impl Figure {
    fn marks(&self) -> impl Iterator<Item = &Mark> {
        self.series.iter().flat_map(|series| &series.marks)
    }

    /// The frame, from the places of each axis's two ends.
    pub fn frame(&self, x_ends: [f64; 2], y_ends: [f64; 2]) -> Frame {
        let [left, right] = extremes(self.marks().map(|mark| mark.x));
        let [low, high] = extremes(self.marks().flat_map(Mark::heights).chain(self.target));
        // A bound without failures needs room for its arrow.
        let [lowest_arrow, _] =
            extremes(self.marks().filter(|mark| mark.has_no_failures()).flat_map(|mark| mark.heights().take(1)));
        let low = low.min(lowest_arrow - 0.3f64.max(0.1 * (high - low)));
        let x_scale = XScale::of(left, right);
        Frame {
            x_scale,
            x_axis: x_scale.axis(left, right, x_ends),
            y_axis: Axis::new(low.floor(), high.ceil(), 8.0, y_ends),
        }
    }

    /// Each tick of the y axis that is a possible rate, with its label.
    pub fn y_ticks(&self, y_axis: &Axis) -> Vec<(f64, TickLabel)> {
        let label = |tick: f64| match self.scale {
            Scale::Percent => (0.0..=100.0).contains(&tick).then_some(TickLabel::Percent(tick)),
            Scale::PowersOfTen => (tick <= 0.0).then(|| TickLabel::power(10, tick)),
            Scale::PowersOfTwo => (tick <= 0.0).then(|| TickLabel::power(2, tick)),
        };
        y_axis.ticks().filter_map(|tick| Some((tick, label(tick)?))).collect()
    }

    pub fn y_label(&self) -> &'static str {
        if self.scale == Scale::Percent { "success rate" } else { "failure rate" }
    }

    /// An entry for each thing that is drawn, and for nothing else.
    pub fn legend(&self, frame: &Frame) -> Vec<Entry> {
        let mut entries = Vec::new();
        for (index, series) in self.series.iter().enumerate() {
            let has_rates = series.marks.iter().any(|mark| mark.rate().is_some());
            let has_bounds = series.marks.iter().any(|mark| mark.bound().is_some());
            entries.extend(has_rates.then_some(Entry::Rates(index)));
            entries.extend(has_bounds.then_some(Entry::Bounds(index)));
            entries.extend((!has_rates && !has_bounds && !series.name.is_empty()).then_some(Entry::OnlyArrows(index)));
        }
        let is_drawn = |symbol: &Symbol| match symbol {
            Symbol::Interval => self.marks().any(|mark| mark.rate().is_some()),
            Symbol::NoFailures => self.marks().any(Mark::has_no_failures),
            Symbol::Predicted => self.marks().filter_map(|mark| mark.predicted).any(|y| frame.y_axis.contains(y)),
            Symbol::RolloFormula => self.marks().any(|mark| mark.rollo_formula.is_some()),
            Symbol::Claimed => self.marks().any(|mark| mark.claimed.is_some()),
            Symbol::Target => self.target.is_some(),
        };
        let symbols = [
            Symbol::Interval,
            Symbol::NoFailures,
            Symbol::Predicted,
            Symbol::RolloFormula,
            Symbol::Claimed,
            Symbol::Target,
        ];
        entries.extend(symbols.into_iter().filter(is_drawn).map(Entry::Symbol));
        entries
    }

    /// What the legend calls an entry.
    pub fn meaning(&self, entry: &Entry) -> RowName {
        let own = |words: &str| RowName { label: None, values: words.into() };
        match *entry {
            Entry::Rates(index) if self.series[index].name.is_empty() => own("measured"),
            Entry::Rates(index) | Entry::OnlyArrows(index) => self.series[index].name.clone(),
            Entry::Bounds(index) => {
                let RowName { label, values } = self.series[index].name.clone();
                let bound = if self.scale == Scale::Percent { "lower bound" } else { "upper bound" };
                RowName { label, values: if values.is_empty() { bound.into() } else { format!("{values}, {bound}") } }
            }
            Entry::Symbol(Symbol::Interval) => own("95% interval"),
            Entry::Symbol(Symbol::NoFailures) => own("no failures: upper bound"),
            Entry::Symbol(Symbol::Predicted) => own("predicted"),
            Entry::Symbol(Symbol::RolloFormula) => own("ROLLO's formula"),
            Entry::Symbol(Symbol::Claimed) => own("claimed"),
            Entry::Symbol(Symbol::Target) => own("target"),
        }
    }

    /// How many small steps to the right the arrow of a series stands at `x`, so that it hides no other's.
    pub fn sidestep(&self, series: usize, x: f64) -> f64 {
        let has_arrow = |series: &&Series| {
            let place = series.marks.partition_point(|mark| mark.x < x);
            series.marks.get(place).is_some_and(|mark| mark.x == x && mark.has_no_failures())
        };
        let before = self.series[..series].iter().filter(has_arrow).count();
        let after = self.series[series + 1..].iter().filter(has_arrow).count();
        (before as f64 - after as f64) / 2.0
    }
}

/// The least and the greatest of the finite values.
fn extremes(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values
        .filter(|value| value.is_finite())
        .fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)])
}
