//! Reads messages. One that makes no sense is reported, and those after it are still read.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

/// A message that is not JSON, or not JSON-RPC.
pub struct Malformed {
    /// Null if it has none that could be read.
    id: Value,
    code: ErrorCode,
    reason: String,
}

/// The next message, or nothing at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Message, Malformed>> {
    let length = read_header(input)?;
    let mut body = Vec::new();
    // The length is only a claim, so no memory is set aside for it.
    input.take(length).read_to_end(&mut body).ok()?;
    (body.len() as u64 == length).then(|| decode(&body))
}

/// Skips to the end of the next header that gives a length.
fn read_header(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&n| n > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a wrong length, the rest of that message comes before the next header.
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok();
        } else if line.trim().is_empty() && length.is_some() {
            return length;
        }
    }
}

fn decode(body: &[u8]) -> Result<Message, Malformed> {
    let value: Value = serde_json::from_slice(body)
        .or_else(|_| serde_json::from_str(&repair(body)))
        .map_err(|error| Malformed {
            id: Value::Null,
            code: ErrorCode::ParseError,
            reason: format!("the message is not JSON: {error}"),
        })?;
    let id = value.get("id").cloned();
    match serde_json::from_value(value) {
        Ok(Message::Notification(_)) if id.is_some() => {}
        Ok(message) => return Ok(message),
        Err(_) => {}
    }
    let id = id.filter(|id| id.is_number() || id.is_string());
    Err(Malformed {
        id: id.unwrap_or_default(),
        code: ErrorCode::InvalidRequest,
        reason: "the message is not a request, a response or a notification".into(),
    })
}

/// Puts U+FFFD for bytes that are not UTF-8, and for each half of a surrogate pair that stands
/// alone. An editor's text can hold those, and they are one unit wide like their replacement.
fn repair(body: &[u8]) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let text = String::from_utf8_lossy(body);
    let (mut repaired, mut rest) = (String::with_capacity(text.len()), &*text);
    while let Some(escape) = rest.find('\\') {
        repaired += &rest[..escape];
        rest = &rest[escape..];
        let (length, is_sound) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (12, true),
            (Some(0xD800..0xE000), _) => (6, false),
            _ => (1 + usize::from(rest[1..].starts_with('\\')), true),
        };
        repaired += if is_sound {
            &rest[..length]
        } else {
            "\u{FFFD}"
        };
        rest = &rest[length..];
    }
    repaired + rest
}

impl Malformed {
    /// Writes the response, which a [`Message`] cannot hold since its id may be null.
    pub fn answer(&self, output: &mut dyn Write) -> io::Result<()> {
        let error = json!({ "code": self.code as i32, "message": self.reason });
        let body = json!({ "jsonrpc": "2.0", "id": self.id, "error": error }).to_string();
        write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        output.flush()
    }
}
