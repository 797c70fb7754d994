//! The few SVG elements that a figure needs.

pub type Position = (f64, f64);

/// Okabe and Ito's colours, which colour-blind readers can tell apart. Their yellow is too pale for a line.
pub const COLOURS: [&str; 7] = ["#000000", "#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"];

/// For what belongs to no series.
pub const GREY: &str = "#555555";
/// Outlines around the origin. In grey, these are what tells the lines apart.
const MARKERS: [&str; 8] = [
    "m-3.6 0a3.6 3.6 0 1 0 7.2 0a3.6 3.6 0 1 0-7.2 0z",
    "m-3.2-3.2h6.4v6.4h-6.4z",
    "m0-4.4 4.2 7.4h-8.4z",
    "m0-4.6 4.6 4.6-4.6 4.6-4.6-4.6z",
    "m-1.3-4.4h2.6v3.1h3.1v2.6h-3.1v3.1h-2.6v-3.1h-3.1v-2.6h3.1z",
    "m4.6 0-7.4 4.2v-8.4z",
    "m-3.8-3.8h7.6l-7.6 7.6h7.6z",
    "m-4.6 0 7.4 4.2v-8.4z",
];

#[derive(Clone, Copy)]
pub enum Stroke {
    Solid,
    Dashed,
    Dotted,
}

/// How one series is drawn.
#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: &'static str,
    marker: &'static str,
    pub is_hollow: bool,
}

impl Pen {
    pub fn of_series(index: usize) -> Self {
        let is_hollow = (index + index / MARKERS.len()) % 2 == 1;
        Self { colour: COLOURS[index % COLOURS.len()], marker: MARKERS[index % MARKERS.len()], is_hollow }
    }
}

#[derive(Default)]
pub struct Canvas {
    body: String,
}

impl Canvas {
    pub fn raw(&mut self, element: &str) {
        self.body += element;
        self.body.push('\n');
    }

    pub fn line(&mut self, positions: &[Position], colour: &str, width: f64, stroke: Stroke) {
        if positions.len() > 1 {
            let points = positions.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ");
            let dashes = match stroke {
                Stroke::Solid => "",
                Stroke::Dashed => r#" stroke-dasharray="5 3""#,
                Stroke::Dotted => r#" stroke-dasharray="1.5 3.5""#,
            };
            self.raw(&format!(
                r#"<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{width}"{dashes}/>"#
            ));
        }
    }

    pub fn marker(&mut self, (x, y): Position, Pen { colour, marker, is_hollow }: Pen) {
        let fill = if is_hollow { "white" } else { colour };
        self.raw(&format!(r#"<path d="M{x:.1} {y:.1}{marker}" fill="{fill}" stroke="{colour}" stroke-width="1.2"/>"#));
    }

    /// A pale bar with no marker, so that nobody takes either end for a rate. An open one ends in an arrow.
    pub fn range(&mut self, x: f64, [low, high]: [f64; 2], is_open: bool, colour: &str) {
        self.raw(r#"<g opacity="0.5">"#);
        self.line(&[(x, high), (x, low)], colour, 2.5, Stroke::Solid);
        if is_open {
            self.line(&[(x - 3.5, low - 6.0), (x, low), (x + 3.5, low - 6.0)], colour, 1.2, Stroke::Solid);
        }
        self.raw("</g>");
    }

    pub fn cross(&mut self, (x, y): Position, colour: &str) {
        for slope in [4.0, -4.0] {
            self.line(&[(x - 4.0, y - slope), (x + 4.0, y + slope)], colour, 1.2, Stroke::Solid);
        }
    }

    /// `attributes` is markup, and `text` is not.
    pub fn text(&mut self, (x, y): Position, attributes: &str, text: &str) {
        self.raw(&format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, escape(text)));
    }

    pub fn finish(self, width: f64, height: f64, title: &str) -> String {
        let size = format!(r#"width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}""#);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} font-family=\"Helvetica, Arial, sans-serif\" font-size=\"13\">\n\
             <title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
            escape(title),
            self.body
        )
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
