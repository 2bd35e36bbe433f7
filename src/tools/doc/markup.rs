//! The markup of doc comments, as plain text or as Markdown.
//!
//! `[code]` may hold balanced brackets, `{[ … ]}` is a block of code, `{!Name}` is a name, and
//! `{1 Title}` on its own is a heading. `\[` is a bracket. Anything else is text.

/// A comment for a terminal, with its code in backquotes.
pub fn plain(comment: &str) -> String {
    convert(comment, Markup::Plain)
}

/// A comment as Markdown, in which its text stays text.
pub fn markdown(comment: &str) -> String {
    convert(comment, Markup::Markdown)
}

/// The comment up to its first full stop outside code, on one line.
pub fn first_sentence(comment: &str) -> String {
    let paragraph = comment.lines().take_while(|line| !line.trim().is_empty());
    let text = paragraph.map(str::trim).collect::<Vec<_>>().join(" ");
    let mut depth = 0;
    let end = text.char_indices().find(|&(at, c)| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        depth <= 0 && text[at..].starts_with(". ")
    });
    end.map_or(text.clone(), |(at, _)| text[..=at].to_string())
}

/// The title, if the comment is a heading.
pub(super) fn heading(comment: &str) -> Option<&str> {
    let inner = comment.strip_prefix('{')?.strip_suffix('}')?;
    let title = inner.strip_prefix(|c: char| c.is_ascii_digit())?;
    Some(title.trim())
}

/// Code in a Markdown block that nothing in it can close.
pub fn fenced(code: &str) -> String {
    let fence = "`".repeat(longest_backquotes(code).max(2) + 1);
    format!("{fence}ocaml\n{code}\n{fence}")
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Markup {
    Plain,
    Markdown,
}

fn convert(comment: &str, format: Markup) -> String {
    let (mut out, mut rest) = (String::new(), comment);
    while let Some(c) = rest.chars().next() {
        let enclosed = |open, close| rest.strip_prefix(open)?.split_once(close);
        if let Some((code, after)) = enclosed("{[", "]}") {
            out.truncate(out.trim_end().len());
            out += &format!("\n\n{}\n\n", block(code, format));
            rest = after.trim_start();
        } else if let Some((code, after)) = bracketed(rest).or_else(|| enclosed("{!", "}")) {
            out += &inline(code, format);
            rest = after;
        } else {
            let is_escape = c == '\\' && rest[1..].starts_with(['[', ']', '{', '}']);
            let mut chars = rest[usize::from(is_escape)..].chars();
            let c = chars.next().unwrap_or(c);
            if format == Markup::Markdown && "\\`*_[]<>&#|~".contains(c) {
                out.push('\\');
            }
            out.push(c);
            rest = chars.as_str();
            if c == '\n' {
                rest = rest.trim_start_matches([' ', '\t']);
            }
        }
    }
    out.trim_matches('\n').to_string()
}

/// The code in the brackets that open `text`, and what follows them.
fn bracketed(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix('[')?;
    let (mut depth, mut is_escaped) = (1, false);
    let end = inner.find(|c| {
        if !is_escaped {
            depth += i32::from(c == '[') - i32::from(c == ']');
        }
        is_escaped = c == '\\' && !is_escaped;
        depth == 0
    })?;
    Some((&inner[..end], &inner[end + 1..]))
}

fn inline(code: &str, format: Markup) -> String {
    let lines: Vec<&str> = code.lines().map(str::trim).collect();
    let code = lines.join(" ").replace("\\[", "[").replace("\\]", "]");
    match longest_backquotes(&code) {
        count if count > 0 && format == Markup::Markdown => {
            format!("{0} {code} {0}", "`".repeat(count + 1))
        }
        _ => format!("`{code}`"),
    }
}

fn block(code: &str, format: Markup) -> String {
    let lines = || code.trim_end().lines().skip_while(|l| l.trim().is_empty());
    let filled = lines().filter(|line| !line.trim().is_empty());
    let margin = filled.map(|line| line.len() - line.trim_start_matches(' ').len());
    let margin = margin.min().unwrap_or(0);
    let code: Vec<&str> = lines().map(|l| l.get(margin..).unwrap_or("")).collect();
    match format {
        Markup::Plain => format!("  {}", code.join("\n  ")),
        Markup::Markdown => fenced(&code.join("\n")),
    }
}

fn longest_backquotes(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_keeps_its_brackets_and_text_stays_text() {
        let comment = "Gives [[a; b]] if a*b <x>,\n    as {!List.map} does; see \\[1\\] or [`A].";
        assert_eq!(
            markdown(comment),
            "Gives `[a; b]` if a\\*b \\<x\\>,\nas `List.map` does; see \\[1\\] or `` `A ``."
        );
        assert_eq!(plain("[x] in [0, 1) é"), "`x` in [0, 1) é");
    }

    #[test]
    fn a_block_keeps_its_layout() {
        let comment = "So:\n   {[\n     let x =\n       1\n   ]}\n   Then.";
        assert_eq!(plain(comment), "So:\n\n  let x =\n    1\n\nThen.");
        assert_eq!(
            markdown(comment),
            "So:\n\n```ocaml\nlet x =\n  1\n```\n\nThen."
        );
    }

    #[test]
    fn a_full_stop_in_code_ends_no_sentence() {
        assert_eq!(
            first_sentence("Is [a +. b],\n  so. More."),
            "Is [a +. b], so."
        );
    }
}
