//! Any bytes parse without a panic, and whatever parses is formatted stably.

#![no_main]

use libfuzzer_sys::fuzz_target;
use rml::internals::{format_source, on_large_stack, Sources, decode, syntax};
use rml::internals::syntax::Dialect;

fuzz_target!(|bytes: &[u8]| on_large_stack(|| check(&decode(bytes))));

fn check(text: &str) {
    let mut sources = Sources::new();
    let file = sources.add("fuzz", text);
    syntax::is_complete_phrase(text);
    syntax::parse_phrases(&sources, file);
    for (dialect, is_interface) in [
        (Dialect::Rml, false),
        (Dialect::Ml, false),
        (Dialect::Rml, true),
    ] {
        let (tree, errors) = if is_interface {
            let parsed = syntax::parse_interface(&sources, file, dialect);
            syntax::signature_dependencies(&parsed.tree);
            (syntax::dump_signature(&parsed.tree), parsed.diagnostics)
        } else {
            let parsed = syntax::parse_implementation(&sources, file, dialect);
            syntax::structure_dependencies(&parsed.tree);
            (syntax::dump_structure(&parsed.tree), parsed.diagnostics)
        };
        for error in &errors {
            let span = error.span().expect("a syntax error has a place");
            assert!(text.get(span.range()).is_some(), "a place outside the text");
        }
        if let Some(first) = errors.first() {
            first.render(&sources, false);
            continue;
        }
        assert!(
            !tree.contains("<error>") || text.contains("error>"),
            "an unreported error"
        );
        let once = format_source(&sources, file, dialect, is_interface).expect("it is formatted");
        let copy = sources.add("formatted", once.as_str());
        assert_eq!(
            format_source(&sources, copy, dialect, is_interface),
            Ok(once)
        );
    }
}
