//! Names a document in replies exactly as the editor did when it opened it.
//!
//! Parsing a URI gives it a standard form: `file://localhost/a/./é` becomes `file:///a/%C3%A9`.
//! An editor that compares URIs as text would not know its document by that.

use gen_lsp_types::Uri;
use rustc_hash::FxHashMap;
use serde_json::Value;

/// From the standard form of a URI to the editor's. An entry outlives its document, whose
/// diagnostics are cleared after it is closed.
#[derive(Default)]
pub struct Spellings(FxHashMap<String, String>);

impl Spellings {
    pub fn learn(&mut self, uri: &Value) {
        if let Some(written) = uri.as_str()
            && let Ok(parsed) = Uri::parse(written)
        {
            self.0.insert(parsed.into(), written.to_string());
        }
    }

    /// The message with the editor's spellings. A URI is the value of a `uri`, or a key of the
    /// `changes` of an edit.
    pub fn restore(&self, mut message: Value) -> Value {
        self.restore_in(&mut message);
        message
    }

    fn restore_in(&self, value: &mut Value) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| self.restore_in(item)),
            Value::Object(fields) => {
                for (key, field) in fields {
                    match (key.as_str(), field) {
                        ("uri", Value::String(uri)) => *uri = self.spelt(uri),
                        ("changes", Value::Object(changes)) => {
                            let all = std::mem::take(changes).into_iter();
                            changes.extend(all.map(|(uri, edits)| (self.spelt(&uri), edits)));
                        }
                        (_, field) => self.restore_in(field),
                    }
                }
            }
            _ => {}
        }
    }

    fn spelt(&self, uri: &str) -> String {
        self.0.get(uri).map_or(uri, String::as_str).to_string()
    }
}
