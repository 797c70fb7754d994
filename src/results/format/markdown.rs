//! GitHub-flavoured Markdown.

use super::{Block, Column, Page, Table};

pub fn render(page: &Page) -> String {
    let blocks = page.blocks.iter().map(|block| match block {
        Block::Text(paragraph) => format!("\n{paragraph}\n"),
        Block::Facts(facts) => format!("\n{}\n", facts.join(", ")),
        Block::Table(table) => format!("\n{}", draw(table)),
    });
    format!("**{}**: {}\n{}", escape(&page.printable_name()), page.remark, blocks.collect::<String>())
}

fn escape(name: &str) -> String {
    let escape = |c: char| match c {
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        _ if c.is_ascii_punctuation() && !matches!(c, '-' | ',') => format!("\\{c}"),
        _ => c.to_string(),
    };
    name.chars().map(escape).collect()
}

fn draw(table: &Table) -> String {
    let columns: Vec<(&Column, usize)> = table.columns.iter().map(|column| (column, column.width().max(3))).collect();
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let mut lines: Vec<_> = table
        .lines()
        .map(|cells| line(cells.zip(&columns).map(|(cell, (column, width))| column.pad(cell, *width)).collect()))
        .collect();
    let rule =
        |(column, width): &(&Column, usize)| "-".repeat(width - 1) + if column.is_left_aligned { "-" } else { ":" };
    lines.insert(1, line(columns.iter().map(rule).collect()));
    lines.concat()
}
