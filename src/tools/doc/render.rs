//! Articles as text for a terminal, and as pages of Markdown.

use super::markup::{fenced, markdown, plain};
use super::{Article, ArticlePart};

impl Article {
    /// The declaration, with its comment and its members indented below it.
    pub fn to_text(&self) -> String {
        let doc = self.doc.as_deref().map(|doc| indent(&plain(doc)));
        let mut text = format!("{}\n{}", self.declaration, doc.unwrap_or_default());
        for part in &self.parts {
            text.push('\n');
            text += &indent(&match part {
                ArticlePart::Heading(title) => format!("== {} ==", plain(title)),
                ArticlePart::Paragraph(paragraph) => plain(paragraph),
                ArticlePart::Member(member) => member.to_text(),
            });
        }
        text
    }

    /// The page of a module. The members of an inner module come last, under its full name.
    pub fn to_markdown(&self) -> String {
        let mut blocks = vec![format!("# {}", self.name)];
        blocks.extend(self.doc.as_deref().map(markdown));
        self.add_parts(&self.name, 2, &mut blocks);
        blocks.join("\n\n") + "\n"
    }

    fn add_parts(&self, path: &str, depth: usize, blocks: &mut Vec<String>) {
        let mut modules = Vec::new();
        for part in &self.parts {
            match part {
                ArticlePart::Heading(title) => {
                    blocks.push(format!("{} {}", "#".repeat(depth), markdown(title)));
                }
                ArticlePart::Paragraph(paragraph) => blocks.push(markdown(paragraph)),
                ArticlePart::Member(member) if member.parts.is_empty() => {
                    member.add_declaration(blocks)
                }
                ArticlePart::Member(module) => modules.push(module),
            }
        }
        for module in modules {
            let path = format!("{path}.{}", module.name);
            blocks.push(format!("## {path}"));
            module.add_declaration(blocks);
            module.add_parts(&path, 3, blocks);
        }
    }

    fn add_declaration(&self, blocks: &mut Vec<String>) {
        blocks.push(fenced(&self.declaration));
        if let (Some(doc), Some(last)) = (&self.doc, blocks.last_mut()) {
            *last += &format!("\n{}", markdown(doc));
        }
    }
}

fn indent(text: &str) -> String {
    let margin = |line: &str| if line.is_empty() { "" } else { "  " };
    let lines = text.lines();
    lines.flat_map(|line| [margin(line), line, "\n"]).collect()
}
