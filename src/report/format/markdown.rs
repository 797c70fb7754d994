//! GitHub-flavoured Markdown.

use super::{Column, Page, Section, Table, heading};

pub fn render(page: &Page) -> String {
    let sections = page.sections.iter().map(|section| match section {
        Section::Note(note) => format!("\n{}\n", note.written(str::to_string, escape)),
        Section::Heading { label, text } => {
            format!("\n{}\n", heading(label, text.clone(), |label| format!("**{}**", escape(label))))
        }
        Section::Facts(facts) => format!("\n{}\n", facts.join(", ")),
        Section::Table(table) => format!("\n{}", draw(table)),
    });
    format!("**{}**: {}\n{}", escape(&page.printable_name()), page.remark, sections.collect::<String>())
}

fn escape(name: &str) -> String {
    let escape = |c: char| match c {
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        _ if c.is_ascii_punctuation() && !matches!(c, '-' | ',' | '=' | ';') => format!("\\{c}"),
        _ => c.to_string(),
    };
    name.chars().map(escape).collect()
}

fn draw(table: &Table) -> String {
    let written = table.columns.iter().map(|column| column.written(str::to_string, escape));
    let columns: Vec<(usize, Column)> = written.map(|column| (column.width().max(3), column)).collect();
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let row = |index| line(columns.iter().map(|(width, column)| column.padded(index, *width)).collect());
    let mut lines: Vec<_> = (0..table.line_count()).map(row).collect();
    let rule =
        |(width, column): &(usize, Column)| "-".repeat(width - 1) + if column.is_left_aligned { "-" } else { ":" };
    lines.insert(1, line(columns.iter().map(rule).collect()));
    lines.concat()
}
