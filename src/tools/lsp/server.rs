//! A session: its start and end, and the handler of each message.
//!
//! Messages are handled in order, and each request gets one response, even if its handler panics.
//! Diagnostics are computed only while no message waits, so a burst of edits is checked once.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;

use gen_lsp_types::{LspNotificationMethod as Notice, LspRequestMethod as Method};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::diagnostics::Publisher;
use super::spellings::Spellings;
use super::workspace::{Abilities, Workspace};
use super::{Answer, completion, formatting, hover, navigation, rename, symbols, transport};

/// How a session ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SessionEnd {
    AfterShutdown,
    Abrupt,
}

/// Serves the editor on stdin and stdout until it says `exit` or goes away.
pub fn serve() -> io::Result<SessionEnd> {
    let (sender, inbox) = mpsc::channel();
    std::thread::Builder::new().spawn(move || {
        let mut input = io::stdin().lock();
        let mut messages = std::iter::from_fn(|| transport::read(&mut input));
        messages.try_for_each(|message| sender.send(message)).ok();
    })?;
    let (mut server, mut output) = (Server::default(), io::stdout().lock());
    loop {
        let mut next = inbox.try_recv().ok();
        if next.is_none() {
            server.publish();
            server.flush(&mut output)?;
            next = inbox.recv().ok();
        }
        match next {
            Some(Ok(Message::Request(request))) => server.request(request),
            Some(Ok(Message::Notification(note))) if note.method == Notice::Exit.as_str() => break,
            Some(Ok(Message::Notification(note))) => server.notification(note),
            Some(Ok(Message::Response(_))) => {}
            Some(Err(malformed)) => malformed.answer(&mut output)?,
            None => break,
        }
        server.flush(&mut output)?;
    }
    Ok(match server.phase {
        SessionPhase::ShutDown => SessionEnd::AfterShutdown,
        SessionPhase::Starting | SessionPhase::Running => SessionEnd::Abrupt,
    })
}

#[derive(Default)]
struct Server {
    phase: SessionPhase,
    workspace: Workspace,
    publisher: Publisher,
    spellings: Spellings,
    /// Whether anything has changed since diagnostics were last published.
    is_stale: bool,
    outbox: Vec<Message>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum SessionPhase {
    #[default]
    Starting,
    Running,
    ShutDown,
}

type Reply = Result<Value, (ErrorCode, String)>;

impl Server {
    fn request(&mut self, Request { id, method, params }: Request) {
        let refuse = |code, reason: &str| Err((code, reason.to_string()));
        let reply = match (self.phase, Method::from(method.as_str())) {
            (SessionPhase::Starting, Method::Initialize) => {
                self.phase = SessionPhase::Running;
                self.workspace.abilities = Abilities::of(&params["capabilities"]);
                Ok(introduction(self.workspace.abilities))
            }
            (SessionPhase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (SessionPhase::ShutDown, _) => {
                refuse(ErrorCode::InvalidRequest, "the server has shut down")
            }
            (SessionPhase::Running, Method::Initialize) => {
                refuse(ErrorCode::InvalidRequest, "the server is already running")
            }
            (SessionPhase::Running, Method::Shutdown) => {
                self.phase = SessionPhase::ShutDown;
                Ok(Value::Null)
            }
            (SessionPhase::Running, method) => self.feature(method, params),
        };
        self.outbox.push(Message::Response(match reply {
            Ok(result) => Response::new_ok(id, self.spellings.restore(result)),
            Err((code, reason)) => Response::new_err(id, code as i32, reason),
        }));
    }

    fn feature(&mut self, method: Method, params: Value) -> Reply {
        match method {
            Method::TextDocumentHover => self.call(params, hover::hover),
            Method::TextDocumentDefinition => self.call(params, navigation::definition),
            Method::TextDocumentDeclaration => self.call(params, navigation::declaration),
            Method::TextDocumentReferences => self.call(params, navigation::references),
            Method::TextDocumentDocumentHighlight => self.call(params, navigation::highlights),
            Method::TextDocumentPrepareRename => self.call(params, rename::prepare),
            Method::TextDocumentRename => self.call(params, rename::rename),
            Method::TextDocumentCompletion => self.call(params, completion::complete),
            Method::TextDocumentDocumentSymbol => self.call(params, symbols::symbols),
            Method::TextDocumentFormatting => self.call(params, formatting::format),
            _ => Err((
                ErrorCode::MethodNotFound,
                format!("the method `{method}` is not supported"),
            )),
        }
    }

    fn call<P: DeserializeOwned, R: serde::Serialize>(
        &mut self,
        params: Value,
        handler: fn(&mut Workspace, P) -> Answer<R>,
    ) -> Reply {
        let params = serde_json::from_value(params)
            .map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
        match guard(|| handler(&mut self.workspace, params).map(|result| json!(result))) {
            Ok(answer) => answer.map_err(|reason| (ErrorCode::RequestFailed, reason)),
            Err(bug) => Err((ErrorCode::InternalError, bug)),
        }
    }

    fn notification(&mut self, Notification { method, params }: Notification) {
        use serde_json::from_value;
        if self.phase != SessionPhase::Running {
            return;
        }
        if method == Notice::Initialized.as_str() && self.workspace.abilities.watches_files {
            return self.outbox.push(watch_files());
        }
        let notice = Notice::from(method.as_str());
        if notice == Notice::TextDocumentDidOpen {
            self.spellings.learn(&params["textDocument"]["uri"]);
        }
        let workspace = &mut self.workspace;
        let done = guard(|| match notice {
            Notice::TextDocumentDidOpen => from_value(params).map(|p| workspace.open(p)),
            Notice::TextDocumentDidChange => from_value(params).map(|p| workspace.change(p)),
            Notice::TextDocumentDidClose => from_value(params).map(|p| workspace.close(p)),
            Notice::TextDocumentDidSave | Notice::WorkspaceDidChangeWatchedFiles => {
                workspace.forget_analyses();
                Ok(())
            }
            _ => Ok(()),
        });
        self.is_stale |= method.contains("/did");
        if let Err(reason) = done.and_then(|done| done.map_err(|error| error.to_string())) {
            self.log(format!("`{method}` was ignored: {reason}"));
        }
    }

    fn publish(&mut self) {
        if !std::mem::take(&mut self.is_stale) || self.phase != SessionPhase::Running {
            return;
        }
        for params in self.publisher.changes(&mut self.workspace) {
            let method = Notice::TextDocumentPublishDiagnostics.to_string();
            let params = self.spellings.restore(json!(params));
            self.outbox.push(Notification::new(method, params).into());
        }
    }

    fn log(&mut self, message: String) {
        let params = json!({ "type": gen_lsp_types::MessageType::Error, "message": message });
        let method = Notice::WindowLogMessage.to_string();
        self.outbox.push(Notification::new(method, params).into());
    }

    fn flush(&mut self, output: &mut impl Write) -> io::Result<()> {
        let mut messages = self.outbox.drain(..);
        messages.try_for_each(|message| message.write(output))
    }
}

/// Turns a panic into a message. An analysis is stored only once it is whole, so none is damaged.
pub fn guard<T>(work: impl FnOnce() -> T) -> Answer<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        format!("a bug in rml: {}", text.unwrap_or("a panic"))
    })
}

/// The result of `initialize`.
fn introduction(abilities: Abilities) -> Value {
    let rename = match abilities.prepares_renames {
        true => json!({ "prepareProvider": true }),
        false => json!(true),
    };
    json!({
        "serverInfo": { "name": "rml", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": gen_lsp_types::PositionEncodingKind::UTF16,
            "textDocumentSync": {
                "openClose": true,
                "change": gen_lsp_types::TextDocumentSyncKind::Full,
                "save": true,
            },
            "hoverProvider": true,
            "definitionProvider": true,
            "declarationProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": rename,
            "completionProvider": { "triggerCharacters": ["."] },
            "documentSymbolProvider": true,
            "documentFormattingProvider": true,
        },
    })
}

/// Asks the editor to say when a source file or a manifest changes on disk.
fn watch_files() -> Message {
    let patterns = ["**/*.{rml,rmli,ml,mli}", "**/rml.toml"];
    let watchers = patterns.map(|pattern| json!({ "globPattern": pattern }));
    let params = json!({ "registrations": [{
        "id": "sources",
        "method": Notice::WorkspaceDidChangeWatchedFiles,
        "registerOptions": { "watchers": watchers },
    }] });
    Request::new(1.into(), Method::ClientRegisterCapability.into(), params).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_costs_one_answer() {
        let mut server = Server::default();
        let halve: fn(&mut Workspace, u32) -> Answer<u32> = |_, number| {
            assert!(number.is_multiple_of(2), "{number} is odd");
            Ok(number / 2)
        };
        let (code, reason) = server.call(json!(3), halve).unwrap_err();
        assert_eq!(code as i32, ErrorCode::InternalError as i32);
        assert_eq!(reason, "a bug in rml: 3 is odd");
        assert_eq!(server.call(json!(4), halve).unwrap(), json!(2));
    }
}
