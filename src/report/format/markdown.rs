//! A page as GitHub-flavoured Markdown.

use super::page::{lines_of, support_title};
use super::{Column, Page, Section, Table};

pub fn render(page: &Page) -> String {
    let sections = page.sections.iter().map(|section| match section {
        Section::Table(table) => format!("\n{}", draw(table)),
        Section::Support { name, heading, table } => {
            match support_title(name.written(str::to_string, bold), heading.clone()) {
                title if title.is_empty() => format!("\n{}", draw(table)),
                title => format!("\n{title}:\n\n{}", draw(table)),
            }
        }
        Section::Paragraph(notes) => format!("\n{}\n", lines_of(notes, escape).join("\n")),
    });
    format!("{}\n\n{}\n{}", page.title(bold), page.facts.join(", "), sections.collect::<String>())
}

fn bold(name: &str) -> String {
    format!("**{}**", escape(name))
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
    let written = table.columns.iter().map(|column| column.written(str::to_string, str::to_string, escape));
    let columns: Vec<(usize, Column)> = written.map(|column| (column.width().max(3), column)).collect();
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let row = |index| line(columns.iter().map(|(width, column)| column.padded(index, *width)).collect());
    let mut lines: Vec<_> = (0..table.line_count()).map(row).collect();
    let rule =
        |(width, column): &(usize, Column)| "-".repeat(width - 1) + if column.is_left_aligned { "-" } else { ":" };
    lines.insert(1, line(columns.iter().map(rule).collect()));
    lines.concat()
}
