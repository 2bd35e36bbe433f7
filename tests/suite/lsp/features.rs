//! Hover, navigation, completion, symbols and formatting.

use serde_json::{Value, json};

use super::client::Client;

const LAMP: (&str, &str) = (
    "lamp.rml",
    "type t = { mutable lit : bool; watts : int }\ntype mode = Dim | Bright of int\n\
     let hidden = 40\nlet make () = { lit = false; watts = hidden }\n",
);

const LAMP_INTERFACE: (&str, &str) = (
    "lamp.rmli",
    "(** Lamps. *)\n\ntype t = { mutable lit : bool; watts : int }\ntype mode = Dim | Bright of int\n\n\
     (** A lamp that is [off]. *)\nval make : unit -> t\n",
);

fn with_lamp() -> Client {
    Client::with(&[LAMP, LAMP_INTERFACE, ("main.rml", "$")])
}

#[test]
fn hover_shows_types_and_comments() {
    let mut client = with_lamp();
    for (source, code, doc) in [
        (
            "let l = Lamp.ma$ke ()",
            "val make : unit -> Lamp.t",
            "\n\nA lamp that is `off`.",
        ),
        ("let l = La$mp.make ()", "module Lamp", "\n\nLamps."),
        ("let f l = l.Lamp.li$t", "mutable lit : bool", ""),
        ("let m = Lamp.Bri$ght 1", "Bright of int : Lamp.mode", ""),
        (
            "let f (m : Lamp.mo$de) = m",
            "type mode = Dim | Bright of int",
            "",
        ),
        ("let f = (* 😀😀 *) fun $n -> n + 1", "val n : int", ""),
        (
            "let process p = signal $s in emit s 1",
            "val s : (int, int list) event",
            "",
        ),
        ("let x = [ \"a$b\" ]", "string", ""),
        (
            "let id x = x\nlet n = $id 1",
            "val id : 'a -> 'a\n(* here: int -> int *)",
            "",
        ),
        (
            "let a = (1 +\nlet b = 1 + true\nlet c = 2.\nlet d = $c",
            "val c : float",
            "",
        ),
    ] {
        client.edit("main.rml", source);
        let expected = format!("```ocaml\n{code}\n```{doc}");
        assert_eq!(
            client.ask("hover")["contents"]["value"],
            expected,
            "{source}"
        );
    }
    client.open("lamp.rml", &LAMP.1.replace("make", "$make"));
    let hover = client.ask("hover");
    assert!(
        hover["contents"]["value"]
            .as_str()
            .unwrap()
            .ends_with("`off`."),
        "{hover}"
    );
}

#[test]
fn definition_goes_to_the_code_and_declaration_to_the_interface() {
    let mut client = with_lamp();
    for (source, definition, declaration) in [
        ("let l = Lamp.make$ ()", "lamp.rml:3:4", "lamp.rmli:6:4"),
        ("open $Lamp", "lamp.rml:0:0", "lamp.rmli:0:0"),
        (
            "open Lamp let f l = l.$watts",
            "lamp.rml:0:31",
            "lamp.rmli:2:31",
        ),
        (
            "let x = 1 let f (* 😀 *) x = !$x",
            "main.rml:0:25",
            "main.rml:0:25",
        ),
    ] {
        client.edit("main.rml", source);
        let found = ["definition", "declaration"].map(|method| client.ask(method));
        assert_eq!(
            found.map(|place| client.show(&place)),
            [definition, declaration],
            "{source}"
        );
    }
}

#[test]
fn definition_opens_a_copy_of_the_library() {
    let mut client = Client::with(&[("main.rml", "let p = Event.$sync")]);
    let location = client.ask("definition");
    let uri = location["uri"].as_str().unwrap();
    assert!(
        uri.contains("/cache/rml/") && uri.ends_with("/event.rmli"),
        "{uri}"
    );
    let text =
        std::fs::read_to_string(url::Url::parse(uri).unwrap().to_file_path().unwrap()).unwrap();
    client.open(uri, &text.replace("val sync", "val $sync"));
    assert_eq!(client.under(uri, &location["range"]), "sync");
    let hover = client.ask("hover");
    assert!(
        hover["contents"]["value"]
            .as_str()
            .unwrap()
            .contains("Commits"),
        "{hover}"
    );
}

#[test]
fn references_cover_files_that_are_not_open() {
    let mut client = Client::with(&[
        ("rml.toml", "sources = [\".\"]\n"),
        LAMP,
        LAMP_INTERFACE,
        ("main.rml", "let make = Lamp.$make\nlet l = make ()\n"),
        ("tests/lamp.rml", "open Lamp\nlet l = make ()\n"),
    ]);
    let show = |client: &Client, all: &Value| -> Vec<String> {
        all.as_array()
            .unwrap()
            .iter()
            .map(|one| client.show(one))
            .collect()
    };
    let all = client.ask("references");
    let uses = ["main.rml:0:16", "tests/lamp.rml:1:8"];
    assert_eq!(
        show(&client, &all),
        [["lamp.rml:3:4", "lamp.rmli:6:4"], uses].concat()
    );
    let some = client.ask_with(
        "references",
        json!({ "context": { "includeDeclaration": false } }),
    );
    assert_eq!(show(&client, &some["result"]), uses);

    client.edit("main.rml", "let f (x, 1 | 1, x) = $x + (let x = 1 in x)");
    let marks = client.ask("documentHighlight");
    let columns = marks
        .as_array()
        .unwrap()
        .iter()
        .map(|mark| &mark["range"]["start"]["character"]);
    assert_eq!(columns.collect::<Vec<_>>(), [7, 17, 22]);
}

fn completions(client: &mut Client, source: &str) -> Vec<String> {
    client.edit("main.rml", source);
    let items = client.ask("completion");
    let labels = items
        .as_array()
        .unwrap()
        .iter()
        .map(|item| item["label"].as_str().unwrap());
    labels.map(String::from).collect()
}

#[test]
fn completion_offers_exactly_what_fits() {
    let mut client = with_lamp();
    let cases: [(&str, &[&str]); 13] = [
        ("let l = Lamp.$", &["Bright", "Dim", "make"]),
        ("let f (l : Lamp.$) = l", &["mode", "t"]),
        ("let f = function Lamp.$ -> 1", &["Bright", "Dim"]),
        ("let w = (Lamp.make ()).$\nlet z = 1", &["lit", "watts"]),
        ("let f l = l.Lamp.wa$", &["watts"]),
        (
            "type p = { zig : int; zag : int }\nlet p = { zig = 1; za$ }",
            &["zag"],
        ),
        (
            "let zzz_top = 1\nlet f zzz_arg = let zzz_in = 1 in zzz$\nlet zzz_late = 1",
            &["zzz_arg", "zzz_in", "zzz_top"],
        ),
        (
            "let f x = (let zzz_gone = 1 in x) + (match x with zzz_case -> zzz$",
            &["zzz_case"],
        ),
        (
            "module M = struct module N = struct let deep = 1 end end\nlet x = M.N.$",
            &["deep"],
        ),
        (
            "let process p s = await s(zzz) in let open Lamp in zzz$",
            &["zzz"],
        ),
        ("let x = 1 (* Lamp.$ *)", &[]),
        ("let x = 1.$", &[]),
        ("let x = 1. +.$", &[]),
    ];
    for (source, expected) in cases {
        assert_eq!(completions(&mut client, source), expected, "{source}");
    }
    for (source, wanted) in [
        ("let process p = pau$", "pause"),
        ("let x = List.fold_$", "fold_left"),
        ("let x = Lamp.(ma$)", "make"),
        ("open La$", "Lamp"),
        ("let x = Hasht$", "Hashtbl"),
        ("let f m = match Lamp.Dim with Br$", "Bright"),
    ] {
        let found = completions(&mut client, source);
        assert!(found.contains(&wanted.into()), "{source}: {found:?}");
    }
    client.edit("main.rml", "let l = Lamp.mak$");
    let item = &client.ask("completion")[0];
    assert_eq!(item["detail"], "val make : unit -> Lamp.t");
    assert_eq!(item["documentation"], "A lamp that is `off`.");
}

#[test]
fn symbols_nest_as_in_the_text() {
    fn outline(symbols: &[gen_lsp_types::DocumentSymbol]) -> String {
        let each = symbols.iter().map(|symbol| {
            let inner = outline(symbol.children.as_ref().unwrap());
            format!("{}:{:?}({inner})", symbol.name, symbol.kind).replace("()", "")
        });
        each.collect::<Vec<_>>().join(" ")
    }
    let source = "$type t = A | B\nsignal go\nlet a, _ = 1, 2\nlet broken = (1 +\n\
                  module M = struct exception E let process p = () end\nlet () = ()\n";
    let symbols = Client::with(&[("a.rml", source)]).ask("documentSymbol");
    assert_eq!(
        outline(&serde_json::from_value::<Vec<_>>(symbols).unwrap()),
        "t:Enum(A:Constructor B:Constructor) go:Event a:Variable broken:Variable \
         M:Module(E:Constructor p:Function)"
    );
}

#[test]
fn a_plain_client_gets_plain_answers() {
    let mut client = Client::start();
    client.request("initialize", json!({ "capabilities": {} }));
    client.open("a.rmli", "module M : sig type $t end");
    assert_eq!(
        client.ask("hover")["contents"],
        json!({ "kind": "plaintext", "value": "type t" })
    );
    let symbols = client.ask("documentSymbol");
    assert_eq!(symbols[1]["containerName"], "M");
    assert_eq!(client.show(&symbols[1]["location"]), "a.rmli:0:15");
}

#[test]
fn formatting_edits_only_the_lines_that_change() {
    let source = "$let a = 1\r\n\r\nlet   s=\"😀\"\r\n\r\nlet b = 2\r\n\r\nlet c=3";
    let mut client = Client::with(&[("a.rml", source)]);
    let edits = client.ask("formatting");
    assert_eq!(edits.as_array().unwrap().len(), 2);
    let tidy = client.edited("a.rml", &edits);
    assert_eq!(
        tidy,
        "let a = 1\r\n\r\nlet s = \"😀\"\r\n\r\nlet b = 2\r\n\r\nlet c = 3\r\n"
    );
    client.edit("a.rml", &tidy);
    assert_eq!(client.ask("formatting"), json!([]));
    client.edit("a.rml", "let   x = (");
    assert_eq!(client.ask("formatting"), Value::Null);
}
