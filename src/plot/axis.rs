//! The range of an axis, and its round ticks.

/// An axis whose greatest value is at least this many times its least is logarithmic.
const DECADES_RATIO: f64 = 100.0;
/// The labels of the x axis take at most so many letters in all, with a gap of two after each. That fits one column of two.
const LETTERS_ALONG_X: f64 = 38.0;
const MOST_X_TICKS: f64 = 11.0;
/// The arithmetic of TeX is sure only of coordinates below this.
const LARGEST_COORDINATE: f64 = 10_000.0;

pub struct Axis {
    pub low: f64,
    pub high: f64,
    /// The distance between ticks, a whole number.
    pub step: f64,
    /// The pixels of `low` and `high`.
    pixels: [f64; 2],
}

impl Axis {
    /// Covers `low..=high` with a margin, and with ticks at most `most_steps` steps apart in all.
    pub fn new(low: f64, high: f64, most_steps: f64, pixels: [f64; 2]) -> Self {
        let margin = if high > low { 0.04 * (high - low) } else { 1.0 };
        Self { low: low - margin, high: high + margin, step: round_step(high - low, most_steps), pixels }
    }

    pub fn ticks(&self) -> impl Iterator<Item = f64> {
        let first = (self.low / self.step).ceil() as i64;
        let last = (self.high / self.step).floor() as i64;
        (first..=last).map(|index| index as f64 * self.step)
    }

    pub fn contains(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub fn pixel(&self, value: f64) -> f64 {
        self.pixels[0] + (value - self.low) / (self.high - self.low) * (self.pixels[1] - self.pixels[0])
    }

    /// The pixel of `value`, or of the nearer end if it is outside.
    pub fn clamped_pixel(&self, value: f64) -> f64 {
        self.pixel(value.clamp(self.low, self.high))
    }
}

/// The least of 1, 2, 5, 10, 20, … that covers `span` in `most_steps` steps.
fn round_step(span: f64, most_steps: f64) -> f64 {
    let mut steps = (0..).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
    steps.find(|step| span / step <= most_steps).expect("the steps grow without end")
}

/// How the values of a key become coordinates along the x axis.
#[derive(Clone, Copy)]
pub enum XScale {
    /// A coordinate is (value − `origin`) / `unit`. That is the value itself, unless it is too large for TeX.
    Linear { origin: f64, unit: f64 },
    /// A coordinate is the value's logarithm to the base 10.
    Logarithmic,
}

impl XScale {
    /// The scale for the values from `least` to `greatest`.
    pub fn of(least: f64, greatest: f64) -> Self {
        if least > 0.0 && greatest >= DECADES_RATIO * least {
            return Self::Logarithmic;
        } else if greatest < LARGEST_COORDINATE {
            return Self::Linear { origin: 0.0, unit: 1.0 };
        }
        let unit = round_step(greatest - least, most_steps(greatest.to_string().len()));
        Self::Linear { origin: (least / unit).floor() * unit, unit }
    }

    pub fn coordinate(self, value: f64) -> f64 {
        match self {
            Self::Linear { origin, unit } => (value - origin) / unit,
            Self::Logarithmic => libm::log10(value),
        }
    }

    /// The axis over these values, with no more ticks than have room for their labels.
    pub fn axis(self, least: f64, greatest: f64, pixels: [f64; 2]) -> Axis {
        let letters = if let Self::Logarithmic = self { 3 } else { greatest.to_string().len() };
        Axis::new(self.coordinate(least), self.coordinate(greatest), most_steps(letters), pixels)
    }

    pub fn label(self, tick: f64) -> TickLabel {
        match self {
            Self::Linear { origin, unit } => TickLabel::Number(origin + tick * unit),
            Self::Logarithmic => TickLabel::power(10, tick),
        }
    }
}

/// How many steps the x axis may have if its labels have so many letters.
fn most_steps(letters: usize) -> f64 {
    (LETTERS_ALONG_X / (letters + 2) as f64).clamp(2.0, MOST_X_TICKS)
}

/// What stands at a tick, whatever the format.
pub enum TickLabel {
    Number(f64),
    Percent(f64),
    Power { base: u8, exponent: f64 },
}

impl TickLabel {
    pub fn power(base: u8, exponent: f64) -> Self {
        if exponent == 0.0 { Self::Number(1.0) } else { Self::Power { base, exponent } }
    }
}
