//! A figure for pgfplots. Heights stay logarithms, since TeX's arithmetic does not reach 2⁻¹²⁸.

use super::axis::TickLabel;
use super::canvas::{COLOURS, Pen};
use super::figure::{Entry, Figure, Frame, Mark, Reading, Symbol};
use crate::report::latex::{breakable, standalone, typeset};

/// The markers of the series, in the order of the SVG's.
const MARKERS: [&str; 8] = ["*", "square*", "triangle*", "diamond*", "oplus*", "pentagon*", "halfsquare*", "otimes*"];
const ARROW: &str = "-stealth, opacity=0.5, line width=1.2pt";
const TARGET: &str = "black!65, dash dot, semithick";
const CLAIMED: &str = "only marks, mark=x, mark size=3pt";
/// The points between the arrows of two series at one x.
const SIDESTEP: f64 = 2.5;
/// The room beside the frame, for the labels of the y axis and half the last label of the x axis.
const MARGINS: &str = "5.6em";

impl Figure {
    pub fn pgfplots(&self) -> String {
        let frame = self.frame([0.0, 1.0], [0.0, 1.0]);
        let legend = self.legend(&frame);
        let mut lines = vec![r"\begin{tikzpicture}".to_string()];
        for (index, colour) in COLOURS.iter().enumerate().take(self.series.len()) {
            lines.push(format!(r"\definecolor{{lrpcsim{index}}}{{HTML}}{{{}}}", &colour[1..]));
        }
        let options = [self.axis_options(&frame), self.legend_options(&legend)].concat();
        lines.push(format!("\\begin{{axis}}[\n  {}\n]", options.join(",\n  ")));
        if let Some(y) = self.target {
            lines.push(add_plot(&frame, TARGET, &[(frame.x_axis.low, y), (frame.x_axis.high, y)]));
        }
        for index in 0..self.series.len() {
            lines.extend(self.series_lines(index, &frame));
        }
        for entry in &legend {
            lines.push(format!(r"\addlegendimage{{{}}}", legend_image(entry)));
            lines.push(format!(r"\addlegendentry{{{{}}{}}}", self.meaning(entry).written(typeset, breakable)));
        }
        lines.push(r"\end{axis}".into());
        if let Some(heading) = self.heading.as_ref().filter(|heading| !heading.footnotes.is_empty()) {
            let text = typeset(&heading.footnotes.join(" "));
            let options = r"anchor=north west, text width=0.92\linewidth, align=flush left, font=\footnotesize";
            lines.push(format!(r"\node[{options}] at (current bounding box.south west) {{{text}}};"));
        }
        lines.push(r"\end{tikzpicture}".into());
        standalone(
            "pgfplots",
            "\n  \\pgfplotsset{compat=1.16}\n  \\pagestyle{empty}\n  \\parindent=0pt",
            &lines.join("\n"),
        )
    }

    fn axis_options(&self, Frame { x_scale, x_axis, y_axis }: &Frame) -> Vec<String> {
        let x_ticks: Vec<_> = x_axis.ticks().map(|tick| (tick, x_scale.label(tick))).collect();
        let overhang = x_ticks.last().map_or(0.0, |(_, label)| overhang_in_em(label));
        let mut options = vec![
            format!(
                r"scale only axis, width={{\dimexpr\linewidth-{MARGINS}-{overhang}em\relax}}, height=0.5\linewidth"
            ),
            r"grid=major, grid style={black!10}, tick label style={font=\small}, scaled ticks=false".into(),
            format!(
                "xlabel={{{}}}, ylabel={{{}}}, xlabel near ticks, ylabel near ticks",
                typeset(&self.x_label),
                self.y_label()
            ),
            format!("xmin={:.3}, xmax={:.3}, ymin={:.3}, ymax={:.3}", x_axis.low, x_axis.high, y_axis.low, y_axis.high),
            ticks_option('x', &x_ticks),
            ticks_option('y', &self.y_ticks(y_axis)),
        ];
        if let Some(heading) = &self.heading {
            options.push(format!(
                r"title={{\textbf{{{}}}\\{}}}",
                breakable(&heading.title),
                typeset(&heading.subtitle)
            ));
            options.push(r"title style={align=flush center, text width=0.72\linewidth}".into());
        }
        options
    }

    /// The legend stands below the frame. Its entries wrap, so that it is never wider than the figure.
    fn legend_options(&self, legend: &[Entry]) -> Vec<String> {
        /// With a longer entry, the legend has one column.
        const SHORT_ENTRY_LETTERS: usize = 26;
        let has_long_entry = legend.iter().any(|entry| self.meaning(entry).plain().len() > SHORT_ENTRY_LETTERS);
        let columns = if has_long_entry { 1 } else { 2 };
        let entry_width =
            if has_long_entry { r"\dimexpr\linewidth-9em\relax" } else { r"\dimexpr0.5\linewidth-5.6em\relax" };
        vec![
            format!("legend columns={columns}, legend cell align=left"),
            format!(
                r"legend style={{at={{(1,0)}}, yshift=-2.8em, anchor=north east, draw=none, inner sep=0pt, font=\footnotesize, column sep=0.3em, nodes={{align=flush left, inner sep=0.2em, text width={entry_width}}}}}"
            ),
        ]
    }

    fn series_lines(&self, index: usize, frame: &Frame) -> Vec<String> {
        let series = &self.series[index];
        let plot = |options: &str, places: &[(f64, f64)]| {
            add_plot(frame, &format!("color={}, {options}", colour_of(index)), places)
        };
        let line_through = |height: fn(&Mark) -> Option<f64>, options: &str| -> Vec<String> {
            frame.stretches(series, height).iter().map(|stretch| plot(options, stretch)).collect()
        };
        // A formula has no marker, so at a single point it gets a short level line.
        let formula_through = |height: fn(&Mark) -> Option<f64>, options: &str| -> Vec<String> {
            let reach = 0.025 * (frame.x_axis.high - frame.x_axis.low);
            let visible = |stretch: &Vec<(f64, f64)>| match stretch[..] {
                [(x, y)] => within_frame(frame, &[(x - reach, y), (x + reach, y)]),
                _ => within_frame(frame, stretch),
            };
            frame.stretches(series, height).iter().flat_map(visible).map(|part| plot(options, &part)).collect()
        };
        let mut lines = formula_through(|mark| mark.predicted, "dashed");
        lines.extend(formula_through(|mark| mark.rollo_formula, "dotted, thick"));
        for mark in &series.marks {
            let x = frame.x_scale.coordinate(mark.x);
            match mark.reading {
                Reading::Rate { interval: [low, high], .. } => {
                    lines.push(plot("mark=-", &[(x, high), (x, low.max(frame.y_axis.low))]))
                }
                Reading::NoFailures { bound } => {
                    let options = format!("{ARROW}, xshift={}pt", SIDESTEP * self.sidestep(index, mark.x));
                    lines.push(plot(&options, &[(x, bound), (x, frame.y_axis.low)]));
                }
                Reading::Bound { .. } => {}
            }
        }
        lines.extend(line_through(Mark::rate, &style_of_rates(index)));
        lines.extend(line_through(Mark::bound, &style_of_bounds(index)));
        lines.extend(line_through(|mark| mark.claimed, CLAIMED));
        lines
    }
}

/// The parts of a line that lie within the frame's height. pgfplots would hide the rest, but leave room for it in the legend.
fn within_frame(frame: &Frame, line: &[(f64, f64)]) -> Vec<Vec<(f64, f64)>> {
    let mut parts: Vec<Vec<(f64, f64)>> = Vec::new();
    for &[(x0, y0), (x1, y1)] in line.array_windows() {
        if y0.max(y1) < frame.y_axis.low || y0.min(y1) > frame.y_axis.high {
            continue;
        }
        let inside = |x: f64, y: f64| match y.clamp(frame.y_axis.low, frame.y_axis.high) {
            edge if edge == y => (x, y),
            edge => (x0 + (x1 - x0) * (edge - y0) / (y1 - y0), edge),
        };
        let start = inside(x0, y0);
        match parts.last_mut() {
            Some(part) if part.last() == Some(&start) => part.push(inside(x1, y1)),
            _ => parts.push(vec![start, inside(x1, y1)]),
        }
    }
    parts
}

fn add_plot(frame: &Frame, options: &str, places: &[(f64, f64)]) -> String {
    let write = |(x, y): &(f64, f64)| {
        format!("({},{:.4})", (x * 1e4).round() / 1e4, y.clamp(frame.y_axis.low, frame.y_axis.high))
    };
    format!(
        r"\addplot[forget plot, {options}] coordinates {{{}}};",
        places.iter().map(write).collect::<Vec<_>>().join(" ")
    )
}

fn ticks_option(axis: char, ticks: &[(f64, TickLabel)]) -> String {
    let write = |label: &TickLabel| match label {
        TickLabel::Number(number) => format!("${number}$"),
        TickLabel::Percent(percent) => format!("{percent}\\%"),
        TickLabel::Power { base, exponent } => format!("${base}^{{{exponent}}}$"),
    };
    let places: Vec<_> = ticks.iter().map(|(place, _)| place.to_string()).collect();
    let labels: Vec<_> = ticks.iter().map(|(_, label)| write(label)).collect();
    format!("{axis}tick={{{}}}, {axis}ticklabels={{{}}}", places.join(","), labels.join(","))
}

/// How much further than one of three digits a label reaches past the end of the x axis.
fn overhang_in_em(label: &TickLabel) -> f64 {
    if let TickLabel::Number(number) = label { number.to_string().len().saturating_sub(3) as f64 / 4.0 } else { 0.0 }
}

fn colour_of(series: usize) -> String {
    format!("lrpcsim{}", series % COLOURS.len())
}

fn fill_of(series: usize) -> String {
    if Pen::of_series(series).is_hollow { "white".into() } else { colour_of(series) }
}

fn style_of_rates(series: usize) -> String {
    format!(
        "thick, mark={}, mark size=1.6pt, mark options={{fill={}}}",
        MARKERS[series % MARKERS.len()],
        fill_of(series)
    )
}

/// A bound has a triangle that points to where the rate is.
fn style_of_bounds(series: usize) -> String {
    format!("semithick, mark=triangle*, mark size=2.4pt, mark options={{rotate=180, fill={}}}", fill_of(series))
}

/// An image with code names its colour itself, since `\addlegendimage` cannot pass on a `#1`.
fn legend_image(entry: &Entry) -> String {
    let arrow = |colour: &str| {
        format!(
            r"legend image code/.code={{\path (0,0) (0.6cm,0); \draw[{colour}, {ARROW}] (0.3cm,0.16cm) -- (0.3cm,-0.16cm);}}"
        )
    };
    match *entry {
        Entry::Rates(index) => format!("color={}, {}", colour_of(index), style_of_rates(index)),
        Entry::Bounds(index) => format!("color={}, {}", colour_of(index), style_of_bounds(index)),
        Entry::OnlyArrows(index) => arrow(&colour_of(index)),
        Entry::Symbol(Symbol::NoFailures) => arrow("black!65"),
        Entry::Symbol(Symbol::Interval) => {
            r"legend image code/.code={\path (0,0) (0.6cm,0); \draw[black!65, |-|] (0.3cm,-0.12cm) -- (0.3cm,0.12cm);}"
                .into()
        }
        Entry::Symbol(Symbol::Predicted) => "black!65, dashed".into(),
        Entry::Symbol(Symbol::RolloFormula) => "black!65, dotted, thick".into(),
        Entry::Symbol(Symbol::Claimed) => format!("black!65, {CLAIMED}"),
        Entry::Symbol(Symbol::Target) => TARGET.into(),
    }
}
