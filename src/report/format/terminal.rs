//! Plain aligned text.

use textwrap::{Options, WordSplitter};

use super::panels::{Panel, Room, panels};
use super::{Column, Page, Section, heading};

/// Longer lines are hard to read, however wide the terminal.
const MAX_PROSE_WIDTH: usize = 100;
/// Stands for a space at which no line may break.
const BOND: &str = "\u{a0}";

pub fn render(page: &Page, width: usize) -> String {
    let options = Options::new(width.min(MAX_PROSE_WIDTH)).word_splitter(WordSplitter::NoHyphenation);
    let wrap = |text: &str| textwrap::fill(text, &options).replace(BOND, " ") + "\n";
    let room = Room { measure: Column::width, width, usual_gap: 2, least_gap: 1 };
    let mut text = wrap(&format!("{}: {}", page.printable_name(), page.remark));
    for section in &page.sections {
        text += &match section {
            Section::Facts(facts) => {
                wrap(&facts.iter().map(|fact| fact.replace(' ', BOND)).collect::<Vec<_>>().join(", "))
            }
            Section::Note(note) => format!("\n{}", wrap(&note.plain())),
            Section::Heading { label, text } => format!("\n{}", wrap(&heading(label, text.clone(), str::to_string))),
            Section::Table(table) => panels(table, &room).iter().map(|panel| format!("\n{}", draw(panel))).collect(),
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
