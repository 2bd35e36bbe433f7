//! The TextMate grammar agrees with the lexer on which words are reserved.

use std::collections::BTreeSet;

use rml::internals::syntax::TokenKind;

use crate::support::repository;

#[test]
fn the_grammar_colours_exactly_the_reserved_words() {
    let text = std::fs::read_to_string(repository("editors/vscode/rml.tmLanguage.json")).unwrap();
    let grammar: serde_json::Value = serde_json::from_str(&text).unwrap();
    let rules = grammar["repository"]["keyword"]["patterns"]
        .as_array()
        .unwrap();
    let coloured: BTreeSet<&str> = (rules.iter())
        .filter(|rule| rule["name"] != "keyword.operator.word.rml")
        .filter_map(|rule| rule["match"].as_str()?.strip_prefix("(?:")?.split_once(')'))
        .flat_map(|(words, _)| words.split('|'))
        .chain(["or"])
        .collect();
    assert_eq!(
        coloured,
        TokenKind::RESERVED_WORDS.iter().copied().collect()
    );
}
