//! A small client. In the text of a file, `$` marks the cursor.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::{Output, Sandbox, finish, start};

/// Every session takes place in a folder whose name a URI must escape.
const FOLDER: (&str, &str) = ("mon été #1", "mon%20%C3%A9t%C3%A9%20%231");

pub struct Client {
    pub sandbox: Sandbox,
    /// The texts as the editor has them.
    pub texts: BTreeMap<String, String>,
    child: Child,
    inbox: Receiver<Value>,
    /// The last diagnostics of each URI, with their version.
    published: BTreeMap<String, Value>,
    cursor: Value,
    counter: i32,
}

impl Client {
    /// A running session, in which the file with the cursor is open and the others are on disk.
    pub fn with(files: &[(&str, &str)]) -> Client {
        let mut client = Client::start();
        let capabilities = json!({ "textDocument": {
            "hover": { "contentFormat": ["markdown"] },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        } });
        client.request("initialize", json!({ "capabilities": capabilities }));
        client.notify("initialized", json!({}));
        for (name, text) in files {
            client.save(name, &text.replace('$', ""));
        }
        for (name, text) in files.iter().filter(|(_, text)| text.contains('$')) {
            client.open(name, text);
        }
        client
    }

    pub fn start() -> Client {
        let sandbox = Sandbox::new();
        std::fs::create_dir(sandbox.path(FOLDER.0)).unwrap();
        let mut child = start(
            sandbox
                .command(["lsp"])
                .env("XDG_CACHE_HOME", sandbox.path("cache")),
        );
        let (mut stdout, (sender, inbox)) =
            (BufReader::new(child.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            let mut messages = std::iter::from_fn(|| read(&mut stdout));
            messages.try_for_each(|message| sender.send(message)).ok();
        });
        Client {
            sandbox,
            texts: BTreeMap::new(),
            child,
            inbox,
            published: BTreeMap::new(),
            cursor: Value::Null,
            counter: 0,
        }
    }

    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            return name.to_string();
        }
        let root = self.sandbox.root().canonicalize().unwrap();
        let root = url::Url::from_file_path(root).unwrap();
        format!("{root}/{}/{name}", FOLDER.1)
    }

    pub fn name(&self, uri: &str) -> String {
        uri.replace(&self.uri(""), "")
    }

    pub fn save(&mut self, name: &str, text: &str) {
        self.sandbox.write(format!("{}/{name}", FOLDER.0), text);
        self.texts.insert(name.into(), text.into());
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let text = self.take_cursor(name, text);
        let item =
            json!({ "uri": self.uri(name), "languageId": "rml", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub fn edit(&mut self, name: &str, text: &str) {
        let changes = json!([{ "text": self.take_cursor(name, text) }]);
        self.counter += 1;
        let document = json!({ "uri": self.uri(name), "version": self.counter });
        let params = json!({ "textDocument": document, "contentChanges": changes });
        self.notify("textDocument/didChange", params);
    }

    fn take_cursor(&mut self, name: &str, text: &str) -> String {
        if let Some((before, _)) = text.split_once('$') {
            let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
            let position = json!({ "line": before.matches('\n').count(), "character": column });
            self.cursor =
                json!({ "textDocument": { "uri": self.uri(name) }, "position": position });
        }
        self.texts.insert(name.into(), text.replace('$', ""));
        text.replace('$', "")
    }

    /// The response to `textDocument/METHOD` at the cursor.
    pub fn ask_with(&mut self, method: &str, mut params: Value) -> Value {
        let cursor = self.cursor.as_object().unwrap().clone();
        params.as_object_mut().unwrap().extend(cursor);
        self.request(&format!("textDocument/{method}"), params)
    }

    /// The result of `textDocument/METHOD` at the cursor.
    #[track_caller]
    pub fn ask(&mut self, method: &str) -> Value {
        let extra = json!({
            "context": { "includeDeclaration": true, "triggerKind": 1 },
            "options": { "tabSize": 2, "insertSpaces": true },
        });
        let response = self.ask_with(method, extra);
        response
            .get("result")
            .unwrap_or_else(|| panic!("{response}"))
            .clone()
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.counter += 1;
        let id = self.counter;
        self.send(
            json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string(),
        );
        let response = self.response();
        assert_eq!(response["id"], id);
        response
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    pub fn send(&mut self, body: impl AsRef<[u8]>) {
        let header = format!("Content-Length: {}\r\n\r\n", body.as_ref().len());
        self.write(&[header.as_bytes(), body.as_ref()].concat());
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.child.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn response(&mut self) -> Value {
        let mut messages = std::iter::repeat_with(|| self.receive());
        messages
            .find(|message| message.get("method").is_none())
            .unwrap()
    }

    pub fn receive(&mut self) -> Value {
        let message = self.inbox.recv_timeout(Duration::from_secs(60));
        let message = message.unwrap_or_else(|_| panic!("no message, with {:#?}", self.published));
        if message["method"] == "textDocument/publishDiagnostics" {
            let params = message["params"].clone();
            self.published
                .insert(params["uri"].as_str().unwrap().into(), params);
        }
        message
    }

    /// Waits until the file's diagnostics, each as `code@text`, are these, and gives them.
    pub fn expect_diagnostics(&mut self, name: &str, expected: &[&str]) -> Value {
        loop {
            if let Some(params) = self.published.get(&self.uri(name)) {
                let all = params["diagnostics"].as_array().unwrap().iter();
                let brief = |d: &Value| {
                    format!(
                        "{}@{}",
                        d["code"].as_str().unwrap(),
                        self.under(name, &d["range"])
                    )
                };
                if all.map(brief).eq(expected.iter().copied()) {
                    return params["diagnostics"].clone();
                }
            }
            self.receive();
        }
    }

    /// The text in a range of a file.
    pub fn under(&self, name: &str, range: &Value) -> &str {
        let text = &self.texts[name];
        &text[offset(text, &range["start"])..offset(text, &range["end"])]
    }

    /// A location as `file:line:column`, counted from 0.
    pub fn show(&self, location: &Value) -> String {
        let (name, start) = (
            self.name(location["uri"].as_str().unwrap()),
            &location["range"]["start"],
        );
        format!("{name}:{}:{}", start["line"], start["character"])
    }

    /// The file's text after these edits, which must be in order.
    pub fn edited(&self, name: &str, edits: &Value) -> String {
        let mut text = self.texts[name].clone();
        for edit in edits.as_array().unwrap().iter().rev() {
            let [start, end] =
                ["start", "end"].map(|end| offset(&self.texts[name], &edit["range"][end]));
            text.replace_range(start..end, edit["newText"].as_str().unwrap());
        }
        text
    }

    /// Closes the server's input and waits for its end.
    pub fn finish(mut self) -> Output {
        drop(self.child.stdin.take());
        finish(self.child)
    }
}

fn offset(text: &str, position: &Value) -> usize {
    let [line, column] = ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    let units: Vec<u16> = text[start..].encode_utf16().take(column).collect();
    start + String::from_utf16(&units).unwrap().len()
}

fn read(stdout: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    stdout.read_line(&mut header).ok()?;
    let length = header
        .strip_prefix("Content-Length: ")?
        .trim()
        .parse::<u64>()
        .ok()?;
    serde_json::from_reader(stdout.take(length + 2)).ok()
}
