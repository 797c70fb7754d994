//! The few SVG elements that a figure needs.

pub type Position = (f64, f64);

/// Okabe and Ito's colours, which colour-blind readers can tell apart. Their yellow is too pale for a line.
pub const COLOURS: [&str; 7] = ["#000000", "#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"];

/// The colour of what belongs to no series.
pub const GREY: &str = "#555555";
/// The outlines of the markers, around the origin. In grey, they are what tells the lines apart.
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

/// The marker of a bound: a triangle that hangs from it, and points to where the rate is.
const BOUND_MARKER: &str = "m-4.2 0h8.4l-4.2 6.8z";

#[derive(Clone, Copy)]
pub enum Stroke {
    Solid,
    Dashed,
    Dotted,
    DashDotted,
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

    /// The pen for the bounds of the same series.
    pub fn for_bounds(self) -> Self {
        Self { marker: BOUND_MARKER, ..self }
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
                Stroke::DashDotted => r#" stroke-dasharray="8 3 1.5 3""#,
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

    /// A pale arrow down from a bound, with no marker, so that nobody takes either end for a rate.
    pub fn arrow(&mut self, x: f64, [top, bottom]: [f64; 2], colour: &str) {
        self.raw(r#"<g opacity="0.5">"#);
        self.line(&[(x, top), (x, bottom)], colour, 2.5, Stroke::Solid);
        self.line(&[(x - 3.5, bottom - 6.0), (x, bottom), (x + 3.5, bottom - 6.0)], colour, 1.2, Stroke::Solid);
        self.raw("</g>");
    }

    pub fn error_bar(&mut self, x: f64, [a, b]: [f64; 2], colour: &str) {
        self.line(
            &[(x - 2.5, a), (x + 2.5, a), (x, a), (x, b), (x - 2.5, b), (x + 2.5, b)],
            colour,
            0.9,
            Stroke::Solid,
        );
    }

    pub fn cross(&mut self, (x, y): Position, colour: &str) {
        for slope in [4.0, -4.0] {
            self.line(&[(x - 4.0, y - slope), (x + 4.0, y + slope)], colour, 1.2, Stroke::Solid);
        }
    }

    /// Writes a label. `attributes` is markup, and `text` is escaped.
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
