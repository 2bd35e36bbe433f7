//! `Image`: files, drawing and resampling.

use png::{BitDepth, ColorType};

use super::{load_damaged, run_in, sample};
use crate::support::{Output, Sandbox};

/// `show` prints an image's rows from the top, and `letters` makes one whose pixels all differ.
const HELPERS: &str = r#"
let show image =
  for y = Image.height image - 1 downto 0 do
    for x = 0 to Image.width image - 1 do
      let color, opacity = Image.pixel image x y in
      if opacity = 255 then Printf.printf "%x " color else Printf.printf "%x/%d " color opacity
    done;
    print_string "| "
  done;
  print_newline ()
let letters = Image.init 3 2 (fun x y -> (0xa + x + (3 * (1 - y)), 255))
let plain width height color = Image.init width height (fun _ _ -> (color, 255))
let attempt f = try ignore (f ()) with Image.Error why | Invalid_argument why -> print_endline why
"#;

fn run(sandbox: &Sandbox, statements: &str) -> Output {
    run_in(sandbox, &format!("{HELPERS} let () = {statements}"), "")
}

/// A row of two pixels.
fn png_of(kind: ColorType, depth: BitDepth, row: &[u8], clear: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 2, 1);
    encoder.set_color(kind);
    encoder.set_depth(depth);
    if kind == ColorType::Indexed {
        encoder.set_palette(&[255, 0, 0, 0, 0, 255][..]);
    }
    if !clear.is_empty() {
        encoder.set_trns(clear);
    }
    let mut writer = encoder.write_header().unwrap();
    writer.write_image_data(row).unwrap();
    writer.finish().unwrap();
    file
}

#[test]
fn every_kind_of_png_is_read() {
    use BitDepth::{Eight, One, Sixteen, Two};
    use ColorType::{Grayscale, GrayscaleAlpha, Indexed, Rgb, Rgba};
    let kinds = [
        (png_of(Grayscale, One, &[0x40], &[]), "0 ffffff"),
        (
            png_of(Grayscale, Sixteen, &[17, 17, 34, 34], &[]),
            "111111 222222",
        ),
        (png_of(Grayscale, Eight, &[1, 2], &[0, 2]), "10101 0/0"),
        (
            png_of(GrayscaleAlpha, Eight, &[255, 9, 3, 255], &[]),
            "ffffff/9 30303",
        ),
        (png_of(Indexed, Two, &[0x10], &[128]), "ff0000/128 ff"),
        (
            png_of(Rgb, Eight, &[1, 2, 3, 4, 5, 6], &[0, 1, 0, 2, 0, 3]),
            "0/0 40506",
        ),
        (
            png_of(Rgba, Sixteen, &[[255; 8], [0; 8]].concat(), &[]),
            "ffffff 0/0",
        ),
    ];
    for (file, pixels) in kinds {
        let sandbox = Sandbox::new();
        sandbox.write("a.jpg", file);
        run(&sandbox, r#"show (Image.load "a.jpg")"#).prints(&format!("{pixels} | \n"));
    }
}

/// The size of each file, and its four quarters with each channel rounded to off or on.
fn quarters(files: &[Vec<u8>]) -> Vec<String> {
    let (sandbox, last) = (Sandbox::new(), files.len() - 1);
    for (number, file) in files.iter().enumerate() {
        sandbox.write(number.to_string(), file);
    }
    let statements = format!(
        r#"for n = 0 to {last} do
             let image = Image.load (string_of_int n) in
             let w, h = (Image.width image, Image.height image) in
             let at x y = (fst (Image.pixel image (x * w / 4) (y * h / 4)) land 0x808080) lsr 7 in
             Printf.printf "%dx%d %06x %06x %06x %06x\n" w h (at 1 3) (at 3 3) (at 1 1) (at 3 1)
           done"#
    );
    let mut text = run(&sandbox, &statements).exits(0).stdout;
    for (bits, name) in [
        ("010101", "white"),
        ("010000", "red"),
        ("000100", "green"),
        ("000001", "blue"),
    ] {
        text = text.replace(bits, name);
    }
    text.lines().map(String::from).collect()
}

#[test]
fn every_kind_of_jpeg_is_read() {
    let names = [
        "quarters.jpg",
        "progressive.jpg",
        "cmyk.jpg",
        "interlaced.png",
    ];
    assert_eq!(
        quarters(&names.map(sample)),
        ["48x32 red green blue white"; 4]
    );
    assert_eq!(
        quarters(&[sample("grey.jpg")]),
        ["48x32 000000 white 000000 white"]
    );
}

#[test]
fn stray_bytes_around_the_parts_of_a_jpeg_do_no_harm() {
    let file = sample("quarters.jpg");
    let tables = file.windows(2).position(|marker| marker == [0xFF, 0xDB]);
    let (start, rest) = file.split_at(tables.unwrap());
    let padded = [start, &[0; 6], rest, b"trailer"].concat();
    assert_eq!(quarters(&[padded]), ["48x32 red green blue white"]);
}

#[test]
fn a_photograph_is_turned_upright() {
    let file = sample("quarters.jpg");
    let held = |orientation: u8| {
        let header = b"\xFF\xE1\0\x22Exif\0\0MM\0\x2A\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0";
        [
            &file[..2],
            header,
            &[orientation, 0, 0, 0, 0, 0, 0],
            &file[2..],
        ]
        .concat()
    };
    let expected = [
        "48x32 red green blue white",
        "48x32 green red white blue",
        "48x32 white blue green red",
        "48x32 blue white red green",
        "32x48 red blue green white",
        "32x48 blue red white green",
        "32x48 white green blue red",
        "32x48 green white red blue",
        "48x32 red green blue white",
    ];
    assert_eq!(quarters(&[1, 2, 3, 4, 5, 6, 7, 8, 99].map(held)), expected);
}

#[test]
fn a_bad_file_is_named() {
    let sandbox = Sandbox::with(&[
        ("empty.png", ""),
        ("words.png", "hello"),
        ("a.gif", "GIF89a"),
        ("in/a", ""),
    ]);
    let statements = r#"List.iter (fun name -> attempt (fun () -> Image.load name)) ["empty.png"; "words.png"; "a.gif"; "in"];
        Image.save letters "absent/a.png""#;
    let output = run(&sandbox, statements)
        .exits(2)
        .says("Image.Error")
        .says("absent/a.png: ");
    assert_eq!(
        output.stdout,
        "empty.png: this file is empty\nwords.png: this is not a PNG or JPEG file\n\
         a.gif: this is a GIF file; save it as PNG or JPEG\nin: this is not an ordinary file\n"
    );
    run(&sandbox, r#"show (Image.load "absent.png")"#)
        .exits(2)
        .says("absent.png: ");
}

#[test]
fn a_damaged_file_is_refused() {
    for name in ["quarters.jpg", "progressive.jpg", "cmyk.jpg"] {
        assert_eq!(
            load_damaged(&sample(name), "Image", "Image.load"),
            0,
            "{name}"
        );
    }
    // What follows the pixels of a PNG file is not needed.
    assert!(load_damaged(&sample("interlaced.png"), "Image", "Image.load") < 4);
}

#[test]
fn a_size_is_refused_from_the_header() {
    let sandbox = Sandbox::new();
    for (name, side) in [("huge.png", 9000), ("large.png", 8000)] {
        let mut header = Vec::new();
        drop(png::Encoder::new(&mut header, side, side).write_header());
        sandbox.write(name, header);
    }
    let mut jpeg = sample("quarters.jpg");
    let frame = jpeg
        .windows(2)
        .position(|marker| marker == [0xFF, 0xC0])
        .unwrap();
    jpeg[frame + 5..frame + 9].fill(0xF0);
    sandbox.write("huge.jpg", jpeg);
    let load = |name| {
        run_in(
            &sandbox,
            &format!("let _ = Image.load {name:?}"),
            "--max-memory 100M",
        )
        .exits(2)
    };
    load("huge.png").says("huge.png: an image cannot be 9000 by 9000 pixels");
    load("huge.jpg").says("huge.jpg: an image cannot be 61680 by 61680 pixels");
    load("large.png").says("Out_of_memory");
}

#[test]
fn the_memory_limit_sees_images_and_dead_ones_are_freed() {
    let program = |keep| {
        format!(
            "let dot = Image.init 1 1 (fun _ _ -> (0, 9)) let kept = ref []
             let big = Image.scale ~smooth:false dot 1000 1000
             let () = for _ = 1 to 60 do kept := Image.sub big 0 0 1000 999 :: {keep} done"
        )
    };
    run_in(&Sandbox::new(), &program("[]"), "--max-memory 100M").exits(0);
    run_in(&Sandbox::new(), &program("!kept"), "--max-memory 100M")
        .exits(2)
        .says("memory");
}

#[test]
fn a_saved_image_comes_back_the_same() {
    let statements = r#"let image = Image.init 256 256 (fun x y -> (x * 0x010203 land 0xFFFFFF, y)) in
        Image.save image "a.png";
        let same a b = print_string (string_of_bool (Image.digest a = Image.digest b) ^ " ") in
        same (Image.load "a.png") image; same (Image.flip_x image) image; same (plain 2 3 0) (plain 3 2 0)"#;
    run(&Sandbox::new(), statements).prints("true false false ");
}

#[test]
fn parts_flips_and_right_angles_move_pixels() {
    let statements = "List.iter show [Image.sub letters 1 0 2 1; Image.flip_x letters; Image.flip_y letters;
        Image.rotate letters 90.; Image.rotate letters (-180.); Image.rotate ~smooth:false letters 630.;
        Image.scale ~smooth:false letters 6 1; Image.scale letters 3 2; (Image.tiles letters 1 1).(3)]";
    run(&Sandbox::new(), statements).prints(
        "e f | \nc b a | f e d | \nd e f | a b c | \nc f | b e | a d | \nf e d | c b a | \n\
         d a | e b | f c | \nd d e e f f | \na b c | d e f | \nd | \n",
    );
}

#[test]
fn smooth_scaling_counts_every_pixel_and_no_invisible_colour() {
    let statements = r#"let stripes = Image.init 64 64 (fun x _ -> ((if x mod 4 = 0 then 200 else 0), 255)) in
        show (Image.sub (Image.scale stripes 4 1) 1 0 2 1);
        show (Image.scale (Image.init 2 1 (fun x _ -> (200 * x, 255))) 4 1);
        show (Image.scale (Image.init 2 1 (fun x _ -> if x = 0 then (0xFF0000, 0) else (0xFF, 254))) 1 1);
        Graphics.open_graph " 4x4"; Image.place ~scale:0.0625 stripes 2. 2.;
        show (Image.sub (Image.capture ()) 1 1 1 1)"#;
    run(&Sandbox::new(), statements).prints("32 32 | \n0 32 96 c8 | \nff/127 | \n32 | \n");
}

#[test]
fn a_turn_keeps_the_area() {
    let statements = r#"let turned = Image.rotate (plain 40 20 0xFF) 30. and ink = ref 0 in
        for x = 0 to Image.width turned - 1 do for y = 0 to Image.height turned - 1 do
          ink := !ink + snd (Image.pixel turned x y) done done;
        Printf.printf "%d %d %b %d %d" (Image.width turned) (Image.height turned) (abs (!ink / 255 - 800) <= 2)
          (snd (Image.pixel turned 36 30)) (snd (Image.pixel turned 40 6))"#;
    run(&Sandbox::new(), statements).prints("45 38 true 255 0");
}

#[test]
fn drawing_blends_and_clips() {
    let statements = r#"Graphics.open_graph " 3x2";
        let frame draw = Graphics.clear_graph (); draw (); show (Image.capture ()) in
        frame (fun () -> Image.draw letters 1 (-1); List.iter (fun n -> Image.draw letters n n) [max_int; min_int]);
        frame (fun () -> Image.draw (Image.init 3 2 (fun x _ -> (0xFF, 128 * x))) 0 1);
        frame (fun () -> Image.place ~flip_x:true letters 1.5 1.);
        frame (fun () -> Image.place ~angle:90. ~flip_y:true letters 1. 0.5);
        frame (fun () -> Image.place ~opacity:0.2 ~scale:2. (plain 1 1 0) 1. 1.);
        frame (fun () -> Image.place (plain 1 2 0) 1. 1.; Image.place ~scale:0. letters 1. 1.; Image.place letters 1e300 0.)"#;
    let output = run(&Sandbox::new(), statements).exits(0);
    assert_eq!(
        output.stdout.replace("ffffff", "-"),
        "- - - | - a b | \n- 7f7fff ff | - - - | \nc b a | f e d | \nf c - | e b - | \n\
         cccccc cccccc - | cccccc cccccc - | \n7f7f7f 7f7f7f - | 7f7f7f 7f7f7f - | \n"
    );
}

#[test]
fn drawing_is_buffered_and_recorded_like_any_other() {
    let sandbox = Sandbox::new();
    let source = format!(
        r#"{HELPERS} let () = Graphics.open_graph " 3x2"; Graphics.auto_synchronize false;
           Image.draw letters 0 0; Graphics.synchronize (); Image.draw (plain 1 1 7) 0 0;
           print_int (Graphics.point_color 0 0)"#
    );
    run_in(&sandbox, &source, "--record shown.png").prints("7");
    run(&sandbox, r#"show (Image.load "shown.png")"#).prints("a b c | d e f | \n");
    run(&sandbox, "Image.draw letters 0 0")
        .exits(2)
        .says("Graphic_failure");
}

#[test]
fn wrong_arguments_are_refused() {
    let calls = [
        ("init", "0 1 (fun _ _ -> (0, 0))"),
        ("scale", "letters max_int 1"),
        ("sub", "letters 1 0 max_int 1"),
        ("tiles", "letters 0 1"),
        ("pixel", "letters 0 2"),
        ("rotate", "letters nan"),
        ("place", "~scale:infinity letters 0. 0."),
    ];
    let attempts = calls.map(|(name, words)| format!("attempt (fun () -> Image.{name} {words})"));
    let statements = format!("Graphics.open_graph \"\"; {}", attempts.join("; "));
    let output = run(&Sandbox::new(), &statements).exits(0);
    let named: Vec<_> = output
        .stdout
        .lines()
        .filter_map(|line| line.split([':', '.']).nth(1))
        .collect();
    assert_eq!(named, calls.map(|(name, _)| name));
}
