//! A page as plain aligned text, for a terminal.

use textwrap::{Options, WordSplitter};

use super::page::{lines_of, support_title};
use super::panels::{Panel, Room, panels};
use super::{Column, Page, Section, Table};

/// The widest line of prose. Longer lines are hard to read, however wide the terminal.
const MAX_PROSE_WIDTH: usize = 100;
/// A space at which no line may break.
const BOND: &str = "\u{a0}";

pub fn render(page: &Page, width: usize) -> String {
    let options = Options::new(width.min(MAX_PROSE_WIDTH)).word_splitter(WordSplitter::NoHyphenation);
    let wrap = |text: &str| textwrap::fill(text, &options).replace(BOND, " ") + "\n";
    let room = Room { measure: Column::width, width, usual_gap: 2, least_gap: 1 };
    let fitted =
        |table: &Table| panels(table, &room).iter().map(|panel| format!("\n{}", draw(panel))).collect::<String>();
    let mut text = wrap(&page.title(str::to_string));
    if !page.facts.is_empty() {
        text += &wrap(&page.facts.iter().map(|fact| fact.replace(' ', BOND)).collect::<Vec<_>>().join(", "));
    }
    for section in &page.sections {
        text += &match section {
            Section::Table(table) => fitted(table),
            Section::Support { name, heading, table } => match support_title(name.plain(), heading.clone()) {
                title if title.is_empty() => fitted(table),
                title => format!("\n{}{}", wrap(&(title + ":")), fitted(table)),
            },
            Section::Paragraph(notes) => {
                format!("\n{}", lines_of(notes, str::to_string).iter().map(|line| wrap(line)).collect::<String>())
            }
        };
    }
    text
}

fn draw(Panel { columns, gap }: &Panel) -> String {
    let line = |cells: Vec<String>| format!("{}\n", cells.join(&" ".repeat(*gap)).trim_end());
    let row = |index: usize| line(columns.iter().map(|(column, width)| column.padded(index, *width)).collect());
    let rule = line(columns.iter().map(|(_, width)| "─".repeat(*width)).collect());
    [row(0), rule].into_iter().chain((1..columns[0].0.cells.len()).map(row)).collect()
}
