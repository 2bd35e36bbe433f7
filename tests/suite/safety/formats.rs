//! The checker against the library, on generated formats.
//!
//! Each format that the checker accepts is given arguments of the types that it asks for. If the
//! library took other ones, or more or fewer, the marks around the format would be out of place.

use std::fmt::Write;

use rml::internals::{FormatNeed, format_needs};

use crate::support::{check_all, run_with};

const FLAGS: [&str; 15] = [
    "_", "-", "0", "+", " ", "#", "*", "3", ".", ".2", ".*", "l", "L", "n", "_",
];
const LETTERS: [&str; 34] = [
    "d",
    "i",
    "u",
    "x",
    "o",
    "s",
    "S",
    "c",
    "C",
    "f",
    "F",
    "e",
    "g",
    "h",
    "b",
    "B",
    "a",
    "t",
    "!",
    ",",
    "@",
    "r",
    "N",
    "ld",
    "Ld",
    "nd",
    "l",
    "[a-z]",
    "[^]%d]",
    "{%d%}",
    "(%s%)",
    "(%d%(%f%)%)",
    "{%_d%}",
    "0c",
];

/// A few conversions, of which many are malformed.
fn generate(random: &mut fastrand::Rng) -> String {
    let mut text = String::new();
    for _ in 0..random.usize(1..4) {
        text.push('%');
        for _ in 0..random.usize(..3) {
            text += random.choice(FLAGS).unwrap();
        }
        text += random.choice(LETTERS).unwrap();
        text += random.choice(["", "", " ", "z", "@ ", "@%", "%"]).unwrap();
    }
    text
}

fn accepted(seed: u64, count: usize) -> impl Iterator<Item = (String, Vec<FormatNeed>)> {
    let mut random = fastrand::Rng::with_seed(seed);
    let formats = std::iter::repeat_with(move || generate(&mut random) + "|%s");
    let checked = formats.filter_map(|text| Some((format_needs(text.as_bytes()).ok()?, text)));
    let is_sound = |(needs, text): &(Vec<_>, String)| {
        let before = format_needs(&text.as_bytes()[..text.len() - 3]);
        before.is_ok_and(|before| before.len() + 1 == needs.len())
    };
    checked
        .filter(is_sound)
        .map(|(needs, text)| (text, needs))
        .take(count)
}

/// A format with these needs, without a reader.
fn format_for(needs: &[FormatNeed]) -> String {
    let conversion = |need: &FormatNeed| match need {
        FormatNeed::Int => "%d".to_string(),
        FormatNeed::String => "%s".into(),
        FormatNeed::Float => "%f".into(),
        FormatNeed::Substitution(inner) => format!("%({}%)", format_for(inner)),
        other => panic!("no inner format needs {other:?}"),
    };
    needs.iter().map(conversion).collect()
}

fn arguments(needs: &[FormatNeed]) -> Option<String> {
    let argument = |need: &FormatNeed| {
        Some(match need {
            FormatNeed::Int => " 7".to_string(),
            FormatNeed::Int32 => " 7l".into(),
            FormatNeed::Int64 => " 7L".into(),
            FormatNeed::NativeInt => " 7n".into(),
            FormatNeed::Float => " 7.5".into(),
            FormatNeed::Char => " 'c'".into(),
            FormatNeed::String => " \"end\"".into(),
            FormatNeed::Bool => " true".into(),
            FormatNeed::PrinterAndValue => {
                " (fun _ [n] -> assert (n = 1); nothing_printed) [1]".into()
            }
            FormatNeed::Printer => " (fun _ -> nothing_printed)".into(),
            FormatNeed::Reader(_) => return None,
            FormatNeed::Format(inner) => format!(" {:?}", format_for(inner)),
            FormatNeed::Substitution(inner) => {
                format!(" {:?}{}", format_for(inner), arguments(inner)?)
            }
        })
    };
    needs.iter().map(argument).collect()
}

fn check_batches(line: impl Fn(&str, &[FormatNeed]) -> Option<String> + Sync, prelude: &str) {
    let seeds: Vec<(String, u64)> = (0..4).map(|seed| (format!("seed {seed}"), seed)).collect();
    check_all(&seeds, |seed| {
        let mut source = format!("{prelude}\n");
        for (text, needs) in accepted(*seed, 150) {
            line(&text, &needs).inspect(|line| writeln!(source, "let () = {line}").unwrap());
        }
        let output = run_with(&source, "--allow inexhaustive");
        let right = output
            .stdout
            .lines()
            .filter(|line| *line == "right")
            .count();
        let is_sound = output
            .stdout
            .lines()
            .all(|line| ["right", "refused"].contains(&line));
        if output.status == Some(0) && is_sound && right >= 20 {
            Ok(())
        } else {
            Err(output.transcript())
        }
    });
}

#[test]
fn printing_takes_the_arguments_that_the_checker_asks_for() {
    let judge = r#"let judge name print = print_endline (match print () with
        | text -> if String.ends_with ~suffix:"end" text then "right" else name ^ " gave " ^ text
        | exception (Invalid_argument _ | Failure _) -> "refused")"#;
    for (printer, nothing) in [("Printf.sprintf", "\"\""), ("Format.asprintf", "()")] {
        let line = |text: &str, needs: &[FormatNeed]| {
            Some(format!(
                "judge {text:?} (fun () -> {printer} {text:?}{})",
                arguments(needs)?
            ))
        };
        check_batches(line, &format!("let nothing_printed = {nothing}\n{judge}"));
    }
}

/// What a receiver does with each value, which only one of the right type survives.
fn receiver(needs: &[FormatNeed]) -> Option<String> {
    let parameter = |need: &FormatNeed| {
        let test = match need {
            FormatNeed::Int => "Obj.is_int (Obj.repr (x : int))",
            FormatNeed::Char => "Char.code x land 255 = Char.code x",
            FormatNeed::Bool => "(Obj.magic (x : bool)) land (-2) = 0",
            FormatNeed::Int32 => "Int32.to_string x <> \"\"",
            FormatNeed::Int64 => "Int64.to_string x <> \"\"",
            FormatNeed::NativeInt => "Nativeint.to_string x <> \"\"",
            FormatNeed::Float => "Obj.tag (Obj.repr (x : float)) = Obj.double_tag",
            FormatNeed::String => "Obj.tag (Obj.repr (x : string)) = Obj.string_tag",
            _ => return None,
        };
        Some(format!("fun x -> assert ({test}); "))
    };
    needs.iter().map(parameter).collect()
}

#[test]
fn scanning_gives_the_values_that_the_checker_promises() {
    let judge = r#"let judge scan =
        let tries input = try scan input = "right" or exit 3 with
          Scanf.Scan_failure _ | End_of_file | Failure _ | Invalid_argument _ -> false in
        let words = [""; "7"; "7 "; "7z"; "true"; "'c'"; "\"s\""; "c"; "%"] in
        let after starts = List.concat_map (fun start -> List.map (( ^ ) start) words) starts in
        print_endline (if List.exists (fun input -> tries (input ^ "|end")) (after (after words)) then "right" else "refused")"#;
    let line = |text: &str, needs: &[FormatNeed]| {
        Some(format!(
            "judge (fun input -> Scanf.sscanf input {text:?} ({}\"right\"))",
            receiver(needs)?
        ))
    };
    check_batches(line, judge);
}

#[test]
fn text_becomes_a_format_only_if_it_needs_the_same() {
    let mut random = fastrand::Rng::with_seed(9);
    let texts: Vec<String> = (0..3000).map(|_| generate(&mut random)).collect();
    let source = format!(
        r#"let () = Array.iter (fun text -> print_char (match Scanf.format_from_string text "%d" with
             | _ -> 'y' | exception (Scanf.Scan_failure _ | Failure _) -> 'n')) [|{}|]"#,
        texts
            .iter()
            .map(|text| format!("{text:?};"))
            .collect::<String>()
    );
    let fits = |text: &String| format_needs(text.as_bytes()) == Ok(vec![FormatNeed::Int]);
    let expected: String = texts
        .iter()
        .map(|text| if fits(text) { 'y' } else { 'n' })
        .collect();
    assert!(expected.contains('y'));
    run_with(&source, "").exits(0).prints(&expected);
}
