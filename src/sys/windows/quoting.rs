//! From the single quotes of `Filename.quote` to what `cmd.exe` understands, so that a program
//! builds the same command on every system.

use std::io;

use crate::sys::errors::PosixError;

const BETWEEN_WORDS: [char; 8] = [' ', '\t', '<', '>', '|', '&', '(', ')'];

/// Only a whole word counts, and not within double quotes.
pub fn requote(mut rest: &str) -> io::Result<String> {
    let (mut line, mut is_quoted) = (String::new(), false);
    while let Some(next) = rest.chars().next() {
        let starts_word = !is_quoted && (line.is_empty() || line.ends_with(BETWEEN_WORDS));
        if let Some((word, after)) = quoted_word(rest).filter(|_| starts_word) {
            let names_program =
                line.trim_end().is_empty() || line.trim_end().ends_with(['|', '&', '(']);
            line += &quote(&if names_program {
                word.replace('/', "\\")
            } else {
                word
            })?;
            rest = after;
        } else {
            is_quoted ^= next == '"';
            line.push(next);
            rest = &rest[next.len_utf8()..];
        }
    }
    Ok(line)
}

/// The word that the text starts with, and what follows it.
fn quoted_word(mut text: &str) -> Option<(String, &str)> {
    let mut parts = Vec::new();
    loop {
        let (part, after) = text.strip_prefix('\'')?.split_once('\'')?;
        parts.push(part);
        match after.strip_prefix("\\'") {
            Some(more) => text = more,
            None => {
                return (after.is_empty() || after.starts_with(BETWEEN_WORDS))
                    .then(|| (parts.join("'"), after));
            }
        }
    }
}

fn quote(word: &str) -> io::Result<String> {
    if word.contains(['\n', '\r']) {
        return Err(PosixError::EINVAL.into());
    }
    // The program that gets the word wants backslashes doubled before a quote, the last one too.
    let doubled = |part: &str| format!("{part}{}", &part[part.trim_end_matches('\\').len()..]);
    let quoted = format!(
        "\"{}\"",
        word.split('"')
            .map(doubled)
            .collect::<Vec<_>>()
            .join("\\\"")
    );
    if !word.contains(['"', '%']) {
        return Ok(quoted);
    }
    // The shell reads it first, and its quotes do not hide those two.
    let escaped = |character: char| {
        "()%^\"<>&|"
            .contains(character)
            .then_some('^')
            .into_iter()
            .chain([character])
    };
    Ok(quoted.chars().flat_map(escaped).collect())
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_whole_words_in_single_quotes_are_changed() {
        for (line, expected) in [
            (r"'a/b' 'it'\''s' 'c/\' >'o'", r#""a\b" "it's" "c/\\" >"o""#),
            (r#"echo '%A% & "b"'"#, r#"echo ^"^%A^% ^& \^"b\^"^""#),
            (r#"echo it's "a 'b' c" 'd'e"#, r#"echo it's "a 'b' c" 'd'e"#),
        ] {
            assert_eq!(super::requote(line).unwrap(), expected);
        }
        assert!(super::requote("echo 'a\nb'").is_err());
    }
}
