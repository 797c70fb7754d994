//! Plain aligned text, at most 100 columns wide.

use super::panels::{Panel, panels};
use super::{Column, Page, Section, heading};

const WIDTH: usize = 100;
const GAP: &str = "  ";

pub fn render(page: &Page) -> String {
    let mut text = wrap(format!("{}: {}", page.printable_name(), page.remark).split(' '));
    for section in &page.sections {
        text += &match section {
            Section::Facts(facts) => wrap(facts.join(",\n").lines()),
            Section::Text(paragraph) => format!("\n{}", wrap(paragraph.split(' '))),
            Section::Heading { label, text } => {
                format!("\n{}", wrap(heading(label, text.clone(), str::to_string).split(' ')))
            }
            Section::Table(table) => panels(table, Column::width, GAP.len(), WIDTH)
                .iter()
                .map(|panel| format!("\n{}", draw(panel)))
                .collect(),
        };
    }
    text
}

/// Fills lines with the pieces, and breaks only a piece that is longer than a line.
fn wrap<'a>(pieces: impl Iterator<Item = &'a str>) -> String {
    let mut lines: Vec<Vec<char>> = Vec::new();
    for piece in pieces.map(|piece| piece.chars().collect::<Vec<_>>()) {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + piece.len() <= WIDTH => line.extend([' '].into_iter().chain(piece)),
            _ => lines.extend(piece.chunks(WIDTH).map(Vec::from)),
        }
    }
    lines.iter().flat_map(|line| line.iter().chain(&['\n'])).collect()
}

fn draw(panel: &Panel) -> String {
    let line = |cells: Vec<String>| format!("{}\n", cells.join(GAP).trim_end());
    let row = |index: usize| line(panel.iter().map(|(column, width)| column.padded(index, *width)).collect());
    let rule = line(panel.iter().map(|(_, width)| "─".repeat(*width)).collect());
    [row(0), rule].into_iter().chain((1..panel[0].0.cells.len()).map(row)).collect()
}
