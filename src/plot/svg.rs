//! A figure as SVG: frame, axes, lines and legend.

use unicode_width::UnicodeWidthStr;

use super::axis::Axis;
use super::canvas::{Canvas, GREY, Pen, Stroke};
use super::figure::{Figure, Scale, Symbol};

const LEFT: f64 = 68.0;
const RIGHT: f64 = 568.0;
const TOP: f64 = 54.0;
const BOTTOM: f64 = 394.0;
const LEGEND_LEFT: f64 = RIGHT + 18.0;
const LEGEND_ROW: f64 = 21.0;
/// A generous mean width of a letter, since no font is at hand to measure.
const LETTER: f64 = 6.8;
const FOOTNOTE_ROW: f64 = 15.0;
const MAX_TITLE_LETTERS: usize = 90;

impl Figure {
    pub fn svg(&self) -> String {
        let (mut canvas, (x_axis, y_axis)) = (Canvas::default(), self.axes([LEFT, RIGHT], [BOTTOM, TOP]));
        self.draw_frame(&mut canvas, &x_axis, &y_axis);
        (0..self.series.len()).for_each(|index| self.draw_series(&mut canvas, index, &x_axis, &y_axis));
        let (legend_right, legend_bottom) = self.draw_legend(&mut canvas);

        let title: String = self.title.chars().take(MAX_TITLE_LETTERS).collect();
        canvas.text((LEFT, 22.0), r#"font-size="15" font-weight="bold""#, &title);
        canvas.text((LEFT, 42.0), r##"fill="#444444""##, &self.subtitle);
        let mut letters = (1.3 * title.chars().count() as f64).max(self.subtitle.len() as f64);
        let mut bottom = legend_bottom.max(BOTTOM + 50.0);
        for footnote in &self.footnotes {
            (bottom, letters) = (bottom + FOOTNOTE_ROW, letters.max(0.8 * footnote.len() as f64));
            canvas.text((LEFT, bottom - 5.0), r##"font-size="11" fill="#444444""##, footnote);
        }
        canvas.finish(legend_right.max(LEFT + LETTER * letters), bottom, &self.title)
    }

    fn draw_frame(&self, canvas: &mut Canvas, x_axis: &Axis, y_axis: &Axis) {
        const GRID: &str = "#e2e2e2";
        for tick in x_axis.ticks() {
            let x = x_axis.pixel(tick);
            canvas.line(&[(x, TOP), (x, BOTTOM)], GRID, 0.7, Stroke::Solid);
            canvas.line(&[(x, BOTTOM), (x, BOTTOM - 5.0)], "black", 0.8, Stroke::Solid);
            canvas.text((x, BOTTOM + 18.0), r#"text-anchor="middle""#, &tick.to_string());
        }
        for tick in y_axis.ticks().filter(|&tick| self.scale == Scale::Percent || tick <= 0.0) {
            let (x, y) = (LEFT - 7.0, y_axis.pixel(tick));
            canvas.line(&[(LEFT, y), (RIGHT, y)], GRID, 0.7, Stroke::Solid);
            canvas.line(&[(LEFT, y), (LEFT + 5.0, y)], "black", 0.8, Stroke::Solid);
            let power = |base| format!(r#"{base}<tspan dy="-5" font-size="10">−{}</tspan>"#, -tick);
            let label = match self.scale {
                Scale::Percent => format!("{tick}%"),
                _ if tick == 0.0 => "1".into(),
                Scale::PowersOfTen => power(10),
                Scale::PowersOfTwo => power(2),
            };
            canvas.raw(&format!(r#"<text x="{x}" y="{:.1}" text-anchor="end">{label}</text>"#, y + 4.5));
            if self.scale == Scale::PowersOfTen && y_axis.step == 1.0 {
                for minor in
                    (2..10).map(|digit| tick - 1.0 + libm::log10(digit.into())).filter(|&minor| y_axis.contains(minor))
                {
                    canvas.line(
                        &[(LEFT, y_axis.pixel(minor)), (LEFT + 2.5, y_axis.pixel(minor))],
                        "black",
                        0.6,
                        Stroke::Solid,
                    );
                }
            }
        }
        let area = format!(r#"x="{LEFT}" y="{TOP}" width="{}" height="{}""#, RIGHT - LEFT, BOTTOM - TOP);
        canvas
            .raw(&format!(r#"<clipPath id="area"><rect {area}/></clipPath><rect {area} fill="none" stroke="black"/>"#));
        canvas.text(
            ((LEFT + RIGHT) / 2.0, BOTTOM + 40.0),
            r#"text-anchor="middle" font-size="15" font-style="italic""#,
            &self.x_label,
        );
        canvas.text(
            (-(TOP + BOTTOM) / 2.0, 18.0),
            r#"text-anchor="middle" font-size="14" transform="rotate(-90)""#,
            self.y_label(),
        );
    }

    /// Returns the right and the bottom edge.
    fn draw_legend(&self, canvas: &mut Canvas) -> (f64, f64) {
        let (mut y, mut letters) = (TOP + 10.0, 0);
        let (left, middle, right) = (LEGEND_LEFT, LEGEND_LEFT + 13.0, LEGEND_LEFT + 26.0);
        let mut entry = |label: &str, symbol: &dyn Fn(&mut Canvas, f64)| {
            symbol(canvas, y);
            canvas.text((right + 8.0, y + 4.5), "", label);
            (y, letters) = (y + LEGEND_ROW, letters.max(label.width()));
        };
        for (index, series) in self.series.iter().enumerate() {
            let pen = Pen::of_series(index);
            entry(series.name(), &|canvas, y| {
                canvas.line(&[(left, y), (right, y)], pen.colour, 1.5, Stroke::Solid);
                canvas.marker((middle, y), pen);
            });
        }
        for symbol in self.symbols() {
            entry(symbol.meaning(), &|canvas, y| match symbol {
                Symbol::Interval => error_bar(canvas, middle, [y - 6.0, y + 6.0], GREY),
                Symbol::NoFailures => canvas.range(middle, [y + 8.0, y - 8.0], true, GREY),
                Symbol::Unresolved => canvas.range(middle, [y + 8.0, y - 8.0], false, GREY),
                Symbol::Predicted => canvas.line(&[(left, y), (right, y)], GREY, 1.1, Stroke::Dashed),
                Symbol::RolloFormula => canvas.line(&[(left, y), (right, y)], GREY, 1.6, Stroke::Dotted),
                Symbol::Claimed => canvas.cross((middle, y), GREY),
            });
        }
        (right + 16.0 + LETTER * letters as f64, y)
    }

    fn draw_series(&self, canvas: &mut Canvas, index: usize, x_axis: &Axis, y_axis: &Axis) {
        const SIDESTEP: f64 = 4.0;
        let (series, pen) = (&self.series[index], Pen::of_series(index));
        let place = |(x, y)| (x_axis.pixel(x), y_axis.pixel(y));
        let stretches = |height| {
            series.stretches(height).into_iter().map(|stretch| stretch.into_iter().map(place).collect::<Vec<_>>())
        };
        canvas.raw(r#"<g clip-path="url(#area)">"#);
        for stretch in stretches(|mark| mark.predicted) {
            match stretch[..] {
                [(x, y)] => canvas.line(&[(x - 11.0, y), (x + 11.0, y)], pen.colour, 1.1, Stroke::Dashed),
                _ => canvas.line(&stretch, pen.colour, 1.1, Stroke::Dashed),
            }
        }
        stretches(|mark| mark.rollo_formula).for_each(|stretch| canvas.line(&stretch, pen.colour, 1.6, Stroke::Dotted));
        canvas.raw("</g>");
        stretches(|mark| mark.y).for_each(|stretch| canvas.line(&stretch, pen.colour, 1.5, Stroke::Solid));
        for mark in &series.marks {
            let (x, bounds) = (x_axis.pixel(mark.x), mark.interval.map(|bound| y_axis.clamped_pixel(bound)));
            match mark.y {
                Some(y) => {
                    error_bar(canvas, x, bounds, pen.colour);
                    canvas.marker((x, y_axis.pixel(y)), pen);
                }
                None => canvas.range(x + SIDESTEP * self.sidestep(index, mark.x), bounds, mark.is_open(), pen.colour),
            }
        }
        stretches(|mark| mark.claimed).flatten().for_each(|position| canvas.cross(position, pen.colour));
    }
}

fn error_bar(canvas: &mut Canvas, x: f64, [a, b]: [f64; 2], colour: &str) {
    canvas.line(&[(x - 2.5, a), (x + 2.5, a), (x, a), (x, b), (x - 2.5, b), (x + 2.5, b)], colour, 0.9, Stroke::Solid);
}
