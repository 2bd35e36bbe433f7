//! Text from font files.

use super::{load_damaged, run_in};
use crate::support::{Output, Sandbox};

const HELPERS: &str = r#"
let sans = Image.load_font "sans.ttf" and serif = Image.load_font "serif.ttf"
let look font words = Image.digest (Image.text font 24 0 words)
let wide words = fst (Image.text_size sans 200 words)
let holds = List.iter (fun fact -> print_char (if fact then 'y' else 'n'))
"#;

fn run(statements: &str) -> Output {
    let sandbox = Sandbox::new();
    sandbox.write("sans.ttf", dejavu::sans::regular());
    sandbox.write("serif.ttf", dejavu::serif::italic());
    run_in(&sandbox, &format!("{HELPERS} let () = {statements}"), "")
}

#[test]
fn text_is_smooth_and_has_its_colour() {
    run(r#"let image = Image.text sans 40 0x00FF00 "O" in
        let w, h = (Image.width image, Image.height image) in
        let all = List.init (w * h) (fun n -> Image.pixel image (n mod w) (n / w)) in
        holds [(w, h) = Image.text_size sans 40 "O"; Image.pixel image (w / 2) (h / 2) = (0, 0);
               List.mem (0x00FF00, 255) all; List.length (List.sort_uniq compare all) > 10;
               List.for_all (fun (color, opacity) -> opacity = 0 or color = 0x00FF00) all]"#)
    .prints("yyyyy");
}

/// U+202D shows characters from left to right as they are written, and the letters from U+FE70 on
/// are the joined forms of Arabic ones.
#[test]
fn scripts_are_shaped_and_ordered() {
    run(
        r#"holds [look sans "\u{5D0}\u{5D1} 12" = look sans "\u{202D}12 \u{5D1}\u{5D0}";
               look sans "a \u{5D0}\u{5D1} b" = look sans "\u{202D}a \u{5D1}\u{5D0} b";
               look sans "\u{5D0}\u{5D1}" <> look sans "\u{202D}\u{5D0}\u{5D1}";
               look sans "\u{628}\u{64A}\u{62A}" = look sans "\u{FE91}\u{FEF4}\u{FE96}";
               look sans "\u{5D0} \u{644}\u{627}" = look sans "\u{5D0} \u{FEFB}";
               look sans "e\u{301}" = look sans "\u{E9}"; look sans "\xE9" = look sans "\u{E9}";
               wide "AV" < wide "A" + wide "V" - 5]"#,
    )
    .prints("yyyyyyyy");
}

#[test]
fn a_fallback_gives_only_what_is_lacking() {
    run(r#"let both = Image.with_fallback serif sans and hebrew = "\u{5D0}\u{5D1}" in
        let width font = fst (Image.text_size font 200 hebrew) in
        holds [look both "abc" = look serif "abc"; look both hebrew <> look serif hebrew; width both = width sans]"#)
    .prints("yyy");
}

#[test]
fn lines_stack_and_ink_may_stick_out() {
    run(r#"let w, h = Image.text_size sans 20 "wide" in
        Graphics.open_graph " 99x99";
        let frame draw = Graphics.clear_graph (); draw (); Image.digest (Image.capture ()) in
        holds [Image.text_size sans 20 "i\r\nwide" = (w, 2 * h); Image.text_size sans 20 "" = (0, h);
               Image.width (Image.text sans 20 0 "") = 1;
               Image.width (Image.text serif 60 0 "f") > fst (Image.text_size serif 60 "f");
               frame (fun () -> Image.draw_text sans 20 9 "o" 5 7) = frame (fun () -> Image.draw (Image.text sans 20 9 "o") 5 7)]"#)
    .prints("yyyyy");
}

#[test]
fn what_is_too_large_or_no_font_is_refused() {
    let refusal = |call: &str| run(&format!("ignore (Image.{call})")).exits(2);
    refusal(r#"text sans 0 0 "a""#).says("from 1 to 4096, not 0");
    refusal("text sans 900 0 (String.make 99 'a')").says("an image cannot be");
    refusal("text sans 1 0 (String.make 99_999 'a')").says("at most 16384 characters");
    refusal(r#"load_font "main.rml""#).says("main.rml: this is not a TrueType or OpenType font");
}

#[test]
fn a_damaged_font_is_refused() {
    let load = r#"fun name -> Image.text (Image.load_font name) 20 0 "Affine \u{E9} \u{416}""#;
    assert_eq!(load_damaged(dejavu::sans::extra_light(), "Image", load), 0);
}
