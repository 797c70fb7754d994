//! A figure for pgfplots. Heights stay logarithms, since TeX's arithmetic does not reach 2⁻¹²⁸.

use super::axis::Axis;
use super::canvas::{COLOURS, Pen};
use super::figure::{Figure, Mark, Scale, Symbol};
use crate::report::latex::{breakable, standalone, typeset};

/// In the order of the SVG's.
const MARKERS: [&str; 8] = ["*", "square*", "triangle*", "diamond*", "oplus*", "pentagon*", "halfsquare*", "otimes*"];
const RANGE: &str = "opacity=0.5, line width=1.8pt";
const ARROW: &str = "-stealth, opacity=0.5, line width=1.2pt";
/// In points.
const SIDESTEP: f64 = 2.5;

impl Figure {
    pub fn pgfplots(&self) -> String {
        let (x_axis, y_axis) = self.axes([0.0, 1.0], [0.0, 1.0]);
        let mut lines = vec![r"\begin{tikzpicture}".to_string()];
        for (index, colour) in COLOURS.iter().enumerate().take(self.series.len()) {
            lines.push(format!(r"\definecolor{{lrpcsim{index}}}{{HTML}}{{{}}}", &colour[1..]));
        }
        lines.push(format!("\\begin{{axis}}[\n  {}\n]", self.axis_options(&x_axis, &y_axis).join(",\n  ")));
        for index in 0..self.series.len() {
            lines.extend(self.series_lines(index, &x_axis, &y_axis));
        }
        for symbol in self.symbols() {
            lines.push(format!(r"\addlegendimage{{black!65, {}}}", legend_image(symbol)));
            lines.push(format!(r"\addlegendentry{{{}}}", typeset(symbol.meaning())));
        }
        lines.push(r"\end{axis}".into());
        if !self.footnotes.is_empty() {
            let text = typeset(&self.footnotes.join(" "));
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

    fn axis_options(&self, x_axis: &Axis, y_axis: &Axis) -> Vec<String> {
        /// Longer entries are set one to a line, as paragraphs.
        const SHORT_ENTRY_LETTERS: usize = 26;
        let list = |items: Vec<String>| items.join(",");
        let y_ticks: Vec<_> = y_axis.ticks().filter(|&tick| self.scale == Scale::Percent || tick <= 0.0).collect();
        let label = |tick: &f64| match self.scale {
            Scale::Percent => format!("{tick}\\%"),
            _ if *tick == 0.0 => "$1$".into(),
            Scale::PowersOfTen => format!("$10^{{{tick}}}$"),
            Scale::PowersOfTwo => format!("$2^{{{tick}}}$"),
        };
        let has_long_entry = self.series.iter().any(|series| series.label.len() > SHORT_ENTRY_LETTERS);
        let (columns, entry) = if has_long_entry { (1, r", text width=0.7\linewidth") } else { (2, "") };
        vec![
            r"scale only axis, width=0.8\linewidth, height=0.55\linewidth, grid=major, grid style={black!10}".into(),
            format!(r"title={{\textbf{{{}}}\\{}}}", breakable(&self.title), typeset(&self.subtitle)),
            r"title style={align=flush center, text width=0.78\linewidth}".into(),
            format!("xlabel={{{}}}, ylabel={{{}}}, ylabel near ticks", typeset(&self.x_label), self.y_label()),
            format!("xmin={:.3}, xmax={:.3}, ymin={:.3}, ymax={:.3}", x_axis.low, x_axis.high, y_axis.low, y_axis.high),
            format!("xtick={{{}}}, scaled ticks=false", list(x_axis.ticks().map(|tick| tick.to_string()).collect())),
            "xticklabel style={/pgf/number format/.cd, fixed, 1000 sep={}}".into(),
            format!("ytick={{{}}}", list(y_ticks.iter().map(f64::to_string).collect())),
            format!("yticklabels={{{}}}", list(y_ticks.iter().map(label).collect())),
            format!("legend columns={columns}, legend cell align=left"),
            format!(
                r"legend style={{at={{(0.5,0)}}, yshift=-3em, anchor=north, draw=none, font=\small, column sep=0.5em, nodes={{align=flush left{entry}}}}}"
            ),
        ]
    }

    fn series_lines(&self, index: usize, x_axis: &Axis, y_axis: &Axis) -> Vec<String> {
        let series = &self.series[index];
        let colour = format!("lrpcsim{}", index % COLOURS.len());
        let fill = if Pen::of_series(index).is_hollow { "white" } else { &colour };
        let measured = format!("thick, mark={}, mark options={{fill={fill}}}", MARKERS[index % MARKERS.len()]);
        // What lies far outside the frame would overflow.
        let span = y_axis.high - y_axis.low;
        let plot = |options: &str, places: &[(f64, f64)]| {
            let write = |(x, y): &(f64, f64)| {
                format!("({x},{:.4})", y.clamp(y_axis.low - 3.0 * span, y_axis.high + 3.0 * span))
            };
            format!(
                r"\addplot[forget plot, color={colour}, {options}] coordinates {{{}}};",
                places.iter().map(write).collect::<Vec<_>>().join(" ")
            )
        };
        let mut lines = Vec::new();
        for mut stretch in series.stretches(|mark| mark.predicted) {
            if let [(x, y)] = stretch[..] {
                stretch = [-0.025, 0.025].map(|share| (x + share * (x_axis.high - x_axis.low), y)).into();
            }
            lines.push(plot("dashed", &stretch));
        }
        lines.extend(series.stretches(|mark| mark.rollo_formula).iter().map(|stretch| plot("dotted, thick", stretch)));
        for mark @ Mark { x, y, interval, .. } in &series.marks {
            let sidestep = format!("xshift={}pt", SIDESTEP * self.sidestep(index, *x));
            let options = match y {
                Some(_) => "mark=-".into(),
                None => format!("{}, {sidestep}", if mark.is_open() { ARROW } else { RANGE }),
            };
            lines.push(plot(&options, &[(*x, interval[1]), (*x, interval[0].max(y_axis.low))]));
        }
        lines.extend(series.stretches(|mark| mark.y).iter().map(|stretch| plot(&measured, stretch)));
        lines.extend(
            series.stretches(|mark| mark.claimed).iter().map(|stretch| plot(legend_image(Symbol::Claimed), stretch)),
        );
        lines.push(format!(r"\addlegendimage{{color={colour}, {measured}}}"));
        lines.push(format!(r"\addlegendentry{{{{}}{}}}", typeset(series.name())));
        lines
    }
}

/// The code names its colour, since `\addlegendimage` cannot pass on a `#1`.
fn legend_image(symbol: Symbol) -> &'static str {
    match symbol {
        Symbol::Interval => r"legend image code/.code={\draw[black!65, |-|] (0.3cm,-0.12cm) -- (0.3cm,0.12cm);}",
        Symbol::NoFailures => {
            r"legend image code/.code={\draw[black!65, -stealth, opacity=0.5, line width=1.2pt] (0.3cm,0.16cm) -- (0.3cm,-0.16cm);}"
        }
        Symbol::Unresolved => {
            r"legend image code/.code={\draw[black!65, opacity=0.5, line width=1.8pt] (0.3cm,0.16cm) -- (0.3cm,-0.16cm);}"
        }
        Symbol::Predicted => "dashed",
        Symbol::RolloFormula => "dotted, thick",
        Symbol::Claimed => "only marks, mark=x, mark size=3pt",
    }
}
