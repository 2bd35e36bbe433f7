//! The life of a session, bad messages, and diagnostics.

use serde_json::{Value, json};

use super::client::Client;

#[test]
fn a_session_starts_and_ends_in_order() {
    let mut client = Client::start();
    assert_eq!(
        client.request("shutdown", Value::Null)["error"]["code"],
        -32002
    );
    let watches =
        json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    let started = client.request("initialize", json!({ "capabilities": watches }));
    let started: gen_lsp_types::InitializeResult =
        serde_json::from_value(started["result"].clone()).unwrap();
    assert_eq!(
        started.capabilities.rename_provider,
        Some(gen_lsp_types::RenameProvider::Bool(true))
    );
    client.notify("initialized", json!({}));
    assert_eq!(client.receive()["method"], "client/registerCapability");
    assert_eq!(
        client.request("initialize", json!({}))["error"]["code"],
        -32600
    );
    assert_eq!(
        client.request("shutdown", Value::Null).get("result"),
        Some(&Value::Null)
    );
    assert_eq!(
        client.request("textDocument/hover", json!({}))["error"]["code"],
        -32600
    );
    client.notify("exit", Value::Null);
    client.finish().exits(0);
}

#[test]
fn an_end_without_shutdown_has_status_1() {
    let mut client = Client::with(&[]);
    client.notify("exit", Value::Null);
    client.finish().exits(1);
    let mut client = Client::with(&[]);
    client.write(b"Content-Length: 999999999999999\r\n\r\n{");
    client.finish().exits(1);
}

#[test]
fn bad_messages_are_answered_and_the_session_goes_on() {
    let mut client = Client::with(&[("a.rml", "let $x = 1\n")]);
    let bad: [(&[u8], i32, Value); 5] = [
        (b"{ nonsense", -32700, Value::Null),
        (b"\xff", -32700, Value::Null),
        (b"[]", -32600, Value::Null),
        (br#"{"id": "q", "method": 3}"#, -32600, json!("q")),
        (br#"{"id": {}, "method": "shutdown"}"#, -32600, Value::Null),
    ];
    for (body, code, id) in bad {
        client.send(body);
        let response = client.response();
        assert_eq!(
            (&response["error"]["code"], response.get("id")),
            (&json!(code), Some(&id))
        );
    }
    client.write(b"no header\r\n\r\nContent-Length: 2\r\n\r\n{\"too\": \"long\"}");
    assert_eq!(client.response()["error"]["code"], -32700);
    assert_eq!(
        client.request("rml/unknown", json!({}))["error"]["code"],
        -32601
    );
    assert_eq!(
        client.request("textDocument/hover", json!(7))["error"]["code"],
        -32602
    );
    client.notify("textDocument/didChange", json!({ "textDocument": 1 }));
    client.notify("$/cancelRequest", json!({ "id": 1 }));
    let at = |uri| json!({ "textDocument": { "uri": uri }, "position": { "line": 900, "character": 900 } });
    let (far, gone) = (at(client.uri("a.rml")), at(client.uri("gone.rml")));
    assert_eq!(
        client.request("textDocument/hover", far).get("result"),
        Some(&Value::Null)
    );
    assert_eq!(
        client.request("textDocument/hover", gone)["error"]["code"],
        -32803
    );
    assert_eq!(
        client.ask("hover")["contents"]["value"],
        "```ocaml\nval x : int\n```"
    );
}

#[test]
fn diagnostics_follow_the_unsaved_text() {
    let mut client = Client::with(&[("a.rml", "$let s = \"😀é\"\r\nlet n = \"😀\" ^ 12\r\n")]);
    let errors = client.expect_diagnostics("a.rml", &["type-mismatch@12"]);
    assert_eq!(errors[0]["severity"], 1);
    assert_eq!(
        errors[0]["range"]["start"],
        json!({ "line": 1, "character": 15 })
    );
    client.edit("a.rml", "let f () = let idle = 1 in 2\n");
    let warnings = client.expect_diagnostics("a.rml", &["unused@idle"]);
    assert_eq!(warnings[0]["severity"], 2);
    client.edit("a.rml", "let f () = 2\n");
    client.expect_diagnostics("a.rml", &[]);
}

#[test]
fn a_change_in_one_module_shows_in_another() {
    let mut client = Client::with(&[
        (
            "app/rml.toml",
            "main = \"main.rml\"\nsources = [\"../common\"]\n",
        ),
        ("app/main.rml", "$let () = print_int Sizes.width\n"),
        ("common/sizes.rml", "let width = 1\n"),
    ]);
    client.expect_diagnostics("app/main.rml", &[]);
    client.open("common/sizes.rml", "let width = 1.5\n");
    client.expect_diagnostics("app/main.rml", &["type-mismatch@Sizes.width"]);
    let document = json!({ "textDocument": { "uri": client.uri("common/sizes.rml") } });
    client.notify("textDocument/didClose", document);
    client.expect_diagnostics("app/main.rml", &[]);

    client.save("common/sizes.rml", "let width = oops\n");
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    client.expect_diagnostics("common/sizes.rml", &["unknown-name@oops"]);
    let document = json!({ "textDocument": { "uri": client.uri("app/main.rml") } });
    client.notify("textDocument/didClose", document);
    client.expect_diagnostics("common/sizes.rml", &[]);
}

#[test]
fn a_document_needs_no_file_and_no_sound_manifest() {
    let mut client = Client::with(&[("rml.toml", "mian = \"a.rml\"\n")]);
    client.open("untitled:Untitled-1", "let x = List.lenght\n");
    client.expect_diagnostics("untitled:Untitled-1", &["unknown-name@lenght"]);
    client.open("fresh.rml", "let x = 1\n");
    client.open("user.rml", "let y = Fresh.x ^ \"\"\n");
    client.expect_diagnostics("user.rml", &["type-mismatch@Fresh.x"]);
    client.expect_diagnostics("rml.toml", &["manifest@mian"]);
}

#[test]
fn every_request_is_answered_while_a_program_is_typed() {
    let program = "type t = { é : int }\nmodule M = struct let f ?(n = 1) { a } = \"😀\" end\n\
                   let process p s = await s(x) in M.f x.a || pause\n";
    let mut client = Client::with(&[("a.rml", "$")]);
    for (end, _) in program.char_indices().step_by(7) {
        client.edit("a.rml", &format!("{}$", &program[..end]));
        for method in [
            "hover",
            "definition",
            "completion",
            "documentSymbol",
            "formatting",
        ] {
            client.ask(method);
        }
    }
    assert_eq!(client.finish().exits(1).stderr, "");
}

#[test]
fn replies_name_a_document_as_the_editor_did() {
    for (usual, odd) in [
        ("file://", "file:"),
        ("file://", "FILE://localhost"),
        // On Windows, that is a path to another machine.
        #[cfg(not(windows))]
        ("file://", "file://elsewhere"),
        ("%C3%A9", "%c3%a9"),
        ("%C3%A9", "é"),
        ("/a.rml", "/./%61.rml"),
        ("///C:", "///c%3A"),
    ] {
        let mut client = Client::with(&[("b.rml", "let n = 1\n")]);
        let uri = client.uri("a.rml").replace(usual, odd);
        client.open(&uri, "let $x = B.n\nlet y = x ^ \"\"\n");
        client.expect_diagnostics(&uri, &["type-mismatch@x"]);
        assert_eq!(client.ask("definition")["uri"], uri);
        assert_eq!(client.ask("references")[1]["uri"], uri);
        let renamed = client.ask_with("rename", json!({ "newName": "z" }));
        assert!(renamed["result"]["changes"][&uri].is_array(), "{renamed}");
        client.notify(
            "textDocument/didClose",
            json!({ "textDocument": { "uri": uri } }),
        );
        client.expect_diagnostics(&uri, &[]);
    }
}

#[test]
fn a_buffer_without_a_name_is_checked() {
    let mut client = Client::with(&[]);
    client.open("file://", "let x = oops\n");
    client.expect_diagnostics("file://", &["unknown-name@oops"]);
}

#[test]
fn a_change_takes_effect_only_if_its_range_is_sound() {
    let mut client = Client::with(&[("a.rml", "let $x = 1\n")]);
    for (start, ty) in [(-1, "int"), (8, "unit")] {
        let [start, end] = [start, 9].map(|column| json!({ "line": 0, "character": column }));
        let params = json!({
            "textDocument": { "uri": client.uri("a.rml"), "version": 1 },
            "contentChanges": [{ "range": { "start": start, "end": end }, "text": "()" }],
        });
        client.notify("textDocument/didChange", params);
        let expected = format!("```ocaml\nval x : {ty}\n```");
        assert_eq!(client.ask("hover")["contents"]["value"], expected);
    }
}

#[test]
fn a_uri_with_raw_brackets_and_text_with_half_a_surrogate_are_served() {
    let mut client = Client::with(&[]);
    let uri = client.uri("[id]/a.rml");
    let item =
        json!({ "uri": uri, "languageId": "rml", "version": 0, "text": "(* HALF *) let x = 1" });
    let open = json!({ "method": "textDocument/didOpen", "params": { "textDocument": item } });
    let text = open
        .to_string()
        .replace("HALF", r"\ud83d \ud83d\ude00 \\udead \udead");
    client.send(text.as_bytes());
    let place = json!({ "line": 0, "character": 24 });
    let params = json!({ "textDocument": { "uri": uri }, "position": place });
    let found = client.request("textDocument/definition", params);
    assert_eq!(
        (&found["result"]["uri"], &found["result"]["range"]["start"]),
        (&json!(uri), &place),
        "{found}"
    );
}

#[test]
fn an_editor_may_give_its_process() {
    for words in ["lsp --stdio --clientProcessId=1", "lsp --clientProcessId 1"] {
        assert_eq!(
            crate::support::Sandbox::new()
                .rml(words.split(' '))
                .exits(1)
                .stderr,
            ""
        );
    }
}
