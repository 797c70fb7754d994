//! A figure as SVG: frame, axes, lines and legend.

use unicode_width::UnicodeWidthStr;

use super::axis::TickLabel;
use super::canvas::{Canvas, GREY, Pen, Position, Stroke};
use super::figure::{Entry, Figure, Frame, Heading, Mark, Reading, Scale, Symbol};

const LEFT: f64 = 68.0;
const RIGHT: f64 = 568.0;
/// The top of the frame, below the title.
const TOP: f64 = 54.0;
const BOTTOM: f64 = 394.0;
/// The room above the frame that a bare figure does without.
const TITLE_HEIGHT: f64 = 42.0;
const LEGEND_LEFT: f64 = RIGHT + 18.0;
const LEGEND_ROW: f64 = 21.0;
/// A generous mean width of a letter, since no font is at hand to measure.
const LETTER: f64 = 6.8;
const FOOTNOTE_ROW: f64 = 15.0;
const MAX_TITLE_LETTERS: usize = 90;

impl Figure {
    pub fn svg(&self) -> String {
        let mut canvas = Canvas::default();
        let frame = self.frame([LEFT, RIGHT], [BOTTOM, TOP]);
        let lift = if self.heading.is_some() { 0.0 } else { TITLE_HEIGHT };
        canvas.raw(&format!(r#"<g transform="translate(0 {})">"#, 0.0 - lift));
        self.draw_frame(&mut canvas, &frame);
        for index in 0..self.series.len() {
            self.draw_series(&mut canvas, index, &frame);
        }
        let (legend_right, legend_bottom) = self.draw_legend(&mut canvas, &frame);
        let corner = (legend_right, legend_bottom.max(BOTTOM + 50.0));
        let (right, bottom) =
            self.heading.as_ref().map_or(corner, |heading| draw_heading(&mut canvas, heading, corner));
        canvas.raw("</g>");
        canvas.finish(right, bottom - lift, self.heading.as_ref().map_or(self.y_label(), |heading| &heading.title))
    }

    fn draw_frame(&self, canvas: &mut Canvas, Frame { x_scale, x_axis, y_axis }: &Frame) {
        const GRID: &str = "#e2e2e2";
        for tick in x_axis.ticks() {
            let x = x_axis.pixel(tick);
            canvas.line(&[(x, TOP), (x, BOTTOM)], GRID, 0.7, Stroke::Solid);
            canvas.line(&[(x, BOTTOM), (x, BOTTOM - 5.0)], "black", 0.8, Stroke::Solid);
            draw_tick_label(canvas, (x, BOTTOM + 18.0), "middle", x_scale.label(tick));
        }
        for (tick, label) in self.y_ticks(y_axis) {
            let y = y_axis.pixel(tick);
            canvas.line(&[(LEFT, y), (RIGHT, y)], GRID, 0.7, Stroke::Solid);
            canvas.line(&[(LEFT, y), (LEFT + 5.0, y)], "black", 0.8, Stroke::Solid);
            draw_tick_label(canvas, (LEFT - 7.0, y + 4.5), "end", label);
            if self.scale == Scale::PowersOfTen && y_axis.step == 1.0 {
                let minor_ticks = (2..10).map(|digit| tick - 1.0 + libm::log10(digit.into()));
                for y in minor_ticks.filter(|&minor| y_axis.contains(minor)).map(|minor| y_axis.pixel(minor)) {
                    canvas.line(&[(LEFT, y), (LEFT + 2.5, y)], "black", 0.6, Stroke::Solid);
                }
            }
        }
        if let Some(y) = self.target.map(|target| y_axis.pixel(target)) {
            canvas.line(&[(LEFT, y), (RIGHT, y)], GREY, 1.2, Stroke::DashDotted);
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

    /// Returns the legend's bottom right corner.
    fn draw_legend(&self, canvas: &mut Canvas, frame: &Frame) -> Position {
        let [left, middle, right] = [0.0, 13.0, 26.0].map(|offset| LEGEND_LEFT + offset);
        let mut y = TOP + 10.0;
        let mut letters = 0;
        for entry in self.legend(frame) {
            let across = [(left, y), (right, y)];
            match entry {
                Entry::Rates(index) => draw_line(canvas, &across, &[(middle, y)], Pen::of_series(index)),
                Entry::Bounds(index) => draw_line(canvas, &across, &[(middle, y)], Pen::of_series(index).for_bounds()),
                Entry::OnlyArrows(index) => canvas.arrow(middle, [y - 8.0, y + 8.0], Pen::of_series(index).colour),
                Entry::Symbol(Symbol::Interval) => canvas.error_bar(middle, [y - 6.0, y + 6.0], GREY),
                Entry::Symbol(Symbol::NoFailures) => canvas.arrow(middle, [y - 8.0, y + 8.0], GREY),
                Entry::Symbol(Symbol::Predicted) => canvas.line(&across, GREY, 1.1, Stroke::Dashed),
                Entry::Symbol(Symbol::RolloFormula) => canvas.line(&across, GREY, 1.6, Stroke::Dotted),
                Entry::Symbol(Symbol::Claimed) => canvas.cross((middle, y), GREY),
                Entry::Symbol(Symbol::Target) => canvas.line(&across, GREY, 1.2, Stroke::DashDotted),
            }
            let meaning = self.meaning(&entry).plain();
            canvas.text((right + 8.0, y + 4.5), "", &meaning);
            y += LEGEND_ROW;
            letters = letters.max(meaning.width());
        }
        (right + 16.0 + LETTER * letters as f64, y)
    }

    fn draw_series(&self, canvas: &mut Canvas, index: usize, frame: &Frame) {
        /// The pixels between the arrows of two series at one x.
        const SIDESTEP: f64 = 4.0;
        let Frame { x_scale, x_axis, y_axis } = frame;
        let series = &self.series[index];
        let pen = Pen::of_series(index);
        let stretches = |height| -> Vec<Vec<Position>> {
            let in_pixels =
                |stretch: Vec<_>| stretch.into_iter().map(|(x, y)| (x_axis.pixel(x), y_axis.pixel(y))).collect();
            frame.stretches(series, height).into_iter().map(in_pixels).collect()
        };
        canvas.raw(r#"<g clip-path="url(#area)">"#);
        for stretch in stretches(|mark| mark.predicted) {
            match stretch[..] {
                [(x, y)] => canvas.line(&[(x - 11.0, y), (x + 11.0, y)], pen.colour, 1.1, Stroke::Dashed),
                _ => canvas.line(&stretch, pen.colour, 1.1, Stroke::Dashed),
            }
        }
        for stretch in stretches(|mark| mark.rollo_formula) {
            match stretch[..] {
                [(x, y)] => canvas.line(&[(x - 11.0, y), (x + 11.0, y)], pen.colour, 1.6, Stroke::Dotted),
                _ => canvas.line(&stretch, pen.colour, 1.6, Stroke::Dotted),
            }
        }
        canvas.raw("</g>");
        for mark in &series.marks {
            let x = x_axis.pixel(x_scale.coordinate(mark.x));
            match mark.reading {
                Reading::Rate { interval, .. } => {
                    canvas.error_bar(x, interval.map(|end| y_axis.clamped_pixel(end)), pen.colour)
                }
                Reading::NoFailures { bound } => {
                    canvas.arrow(x + SIDESTEP * self.sidestep(index, mark.x), [y_axis.pixel(bound), BOTTOM], pen.colour)
                }
                Reading::Bound { .. } => {}
            }
        }
        for stretch in stretches(Mark::rate) {
            draw_line(canvas, &stretch, &stretch, pen);
        }
        for stretch in stretches(Mark::bound) {
            draw_line(canvas, &stretch, &stretch, pen.for_bounds());
        }
        for position in stretches(|mark| mark.claimed).concat() {
            canvas.cross(position, pen.colour);
        }
    }
}

fn draw_line(canvas: &mut Canvas, through: &[Position], markers: &[Position], pen: Pen) {
    canvas.line(through, pen.colour, 1.5, Stroke::Solid);
    for &position in markers {
        canvas.marker(position, pen);
    }
}

fn draw_tick_label(canvas: &mut Canvas, (x, y): Position, anchor: &str, label: TickLabel) {
    let markup = match label {
        TickLabel::Number(number) => number.to_string(),
        TickLabel::Percent(percent) => format!("{percent}%"),
        TickLabel::Power { base, exponent } => {
            format!(r#"{base}<tspan dy="-5" font-size="10">{}</tspan>"#, exponent.to_string().replace('-', "−"))
        }
    };
    canvas.raw(&format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{markup}</text>"#));
}

/// Draws the titles, and the notes below what reaches down to `corner`. Returns the new bottom right corner.
fn draw_heading(canvas: &mut Canvas, heading: &Heading, corner: Position) -> Position {
    let (right, mut bottom) = corner;
    let title: String = heading.title.chars().take(MAX_TITLE_LETTERS).collect();
    canvas.text((LEFT, 22.0), r#"font-size="15" font-weight="bold""#, &title);
    canvas.text((LEFT, 42.0), r##"fill="#444444""##, &heading.subtitle);
    // The title's letters are larger than those of the subtitle, and the notes' smaller.
    let mut letters = (1.3 * title.width() as f64).max(heading.subtitle.width() as f64);
    for footnote in &heading.footnotes {
        bottom += FOOTNOTE_ROW;
        letters = letters.max(0.8 * footnote.width() as f64);
        canvas.text((LEFT, bottom - 5.0), r##"font-size="11" fill="#444444""##, footnote);
    }
    (right.max(LEFT + LETTER * letters), bottom)
}
