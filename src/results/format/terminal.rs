//! Plain aligned text, at most 100 columns wide.

use super::{Block, Column, Page, Table};

const WIDTH: usize = 100;
const GAP: &str = "  ";

pub fn render(page: &Page) -> String {
    let mut text = wrap(format!("{}: {}", page.printable_name(), page.remark).split(' '));
    for block in &page.blocks {
        text += &match block {
            Block::Facts(facts) => wrap(facts.join(",\n").lines()),
            Block::Text(paragraph) => format!("\n{}", wrap(paragraph.split(' '))),
            Block::Table(table) => panels(table).iter().map(|panel| format!("\n{}", draw(panel))).collect(),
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

type Panel<'a> = Vec<(&'a Column, usize)>;

/// The table with each column's width. One that is too wide loses its dispensable columns, and then goes on
/// in further panels, each with the first column again.
fn panels(table: &Table) -> Vec<Panel<'_>> {
    let fits = |panel: &Panel| panel.iter().map(|(_, width)| width + GAP.len()).sum::<usize>() <= WIDTH + GAP.len();
    let mut columns: Panel = table.columns.iter().map(|column| (column, column.width())).collect();
    while !fits(&columns)
        && let Some(last) = columns.iter().rposition(|(column, _)| column.is_dispensable)
    {
        columns.remove(last);
    }
    let (mut panels, mut panel) = (Vec::new(), vec![columns[0]]);
    for &column in &columns[1..] {
        panel.push(column);
        if !fits(&panel) && panel.len() > 2 {
            panel.pop();
            panels.push(std::mem::replace(&mut panel, vec![columns[0], column]));
        }
    }
    panels.push(panel);
    panels
}

fn draw(panel: &Panel) -> String {
    let line = |cells: Vec<String>| format!("{}\n", cells.join(GAP).trim_end());
    let row =
        |index: usize| line(panel.iter().map(|(column, width)| column.pad(&column.cells[index], *width)).collect());
    let rule = line(panel.iter().map(|(_, width)| "─".repeat(*width)).collect());
    [row(0), rule].into_iter().chain((1..panel[0].0.cells.len()).map(row)).collect()
}
