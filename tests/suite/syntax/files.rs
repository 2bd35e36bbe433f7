//! Files as people save them.

use rml::internals::{Code, Diagnostic, Sources, Span, decode, encode_like};

const TEXT: &str = "(* été, 5 € *)\nlet s = \"é\n\"\n";

fn saved_forms() -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{TEXT}");
    let little = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    vec![
        ("UTF-8", TEXT.into()),
        ("UTF-8 with a mark", marked.clone().into()),
        ("CRLF", TEXT.replace('\n', "\r\n").into()),
        ("UTF-16LE and CRLF", little(&marked.replace('\n', "\r\n"))),
        ("UTF-16BE", big(&marked)),
        ("UTF-16LE without a mark", little(TEXT)),
        ("UTF-16BE without a mark", big(TEXT)),
        (
            "Windows-1252",
            b"(* \xe9t\xe9, 5 \x80 *)\nlet s = \"\xe9\n\"\n".into(),
        ),
    ]
}

#[test]
fn every_encoding_gives_the_same_text_and_can_be_written_back() {
    for (name, bytes) in saved_forms() {
        assert_eq!(decode(&bytes), TEXT, "{name}");
        assert_eq!(encode_like(&bytes, TEXT), Some(bytes), "{name}");
    }
    assert_eq!(decode(TEXT.replace('\n', "\r").as_bytes()), TEXT);
}

#[test]
fn writing_back_never_loses_a_character() {
    assert_eq!(
        encode_like(b"\xef\xbb\xbf(* \xff *)", "(* \u{fffd} *)"),
        None
    );
    assert_eq!(encode_like(b"(* \xe9 *)", "(* λ *)"), None);
}

#[test]
fn json_counts_columns_in_characters_and_keeps_text_as_text() {
    let mut sources = Sources::new();
    let file = sources.add("a \"b\".rml", "\nété x");
    let error =
        Diagnostic::error(Code::SYNTAX, "two\nlines").primary(Span::new(file, 7, 8), "here");
    let line = error.to_json(&sources);
    let json: serde_json::Value = serde_json::from_str(&line).unwrap();
    assert!(!line.contains('\n'));
    assert_eq!((&json["line"], &json["column"]), (&2.into(), &5.into()));
    assert_eq!(
        (&json["file"], &json["message"]),
        (&"a \"b\".rml".into(), &"two\nlines".into())
    );
}
