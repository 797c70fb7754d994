//! The range of an axis, and its round ticks.

pub struct Axis {
    pub low: f64,
    pub high: f64,
    /// The distance between ticks, a whole number.
    pub step: f64,
    /// The pixels of `low` and `high`.
    pixels: [f64; 2],
}

impl Axis {
    /// Covers `low..=high` with a margin, and with ticks at most `most_ticks` steps apart in all.
    pub fn new(low: f64, high: f64, most_ticks: f64, pixels: [f64; 2]) -> Self {
        let round_steps = (0..).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
        let step =
            round_steps.into_iter().find(|step| (high - low) / step <= most_ticks).expect("the steps grow without end");
        let margin = if high > low { 0.04 * (high - low) } else { 1.0 };
        Self { low: low - margin, high: high + margin, step, pixels }
    }

    pub fn ticks(&self) -> impl Iterator<Item = f64> {
        let (first, last) = ((self.low / self.step).ceil() as i64, (self.high / self.step).floor() as i64);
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
