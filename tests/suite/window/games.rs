//! `Keyboard` and `Mouse` under a real hand, and the replay of what it did.

use super::desk::Desk;
use crate::support::repository;

const LISTENER: &str = r#"
let log = Buffer.create 0
let say text =
  print_endline text;
  Printf.bprintf log "%h %s\n" (Time.now ()) text

let name : Keyboard.key -> string = function
  | Left -> "left" | Up -> "up" | Shift -> "shift" | Page_down -> "page down" | Super -> "super" | Escape -> "escape"
  | F n -> "F" ^ string_of_int n | Char c -> String.make 1 c | _ -> "other"

let process each source describe =
  loop await source (value) in say (describe value) end

let process main =
  Random.self_init ();
  Graphics.open_graph " 200x100";
  Graphics.set_window_title "listener";
  let held _ = "held: " ^ String.concat "+" (List.map name (Keyboard.held ())) in
  let click = function
    | [Mouse.Right] -> let x, y = Mouse.position () in Printf.sprintf "right at %d %d %b" x y (Mouse.is_held Right)
    | _ -> "another button" in
  let quit = Keyboard.presses (Char 'q') in
  say "ready";
  do
    run each Keyboard.pressed held || run each Keyboard.released held || run each Keyboard.typed (( ^ ) "typed ")
    || run each Mouse.pressed click || run each Mouse.wheel string_of_float
    || run Time.every 0.003 (process (Printf.bprintf log "%h %d\n" (Time.now ()) (Random.bits ())))
  until quit done;
  Buffer.output_buffer (open_out "log") log

let () = run main
"#;

#[test]
fn keys_and_the_mouse_are_signals_and_a_replay_has_them_at_the_same_times() {
    let Some(desk) = Desk::start() else { return };
    desk.sandbox.write("main.rml", LISTENER);
    let mut program = desk.rml("run main.rml --save-input game.input");
    program.expect("ready");
    let window = desk.find("listener");
    desk.xdotool(&format!("mousemove --window {window} 50 30"));
    for (deed, lines) in [
        ("keydown Left", &["held: left"][..]),
        ("keydown Up", &["held: left+up"]),
        // It has begun to repeat by the time that it is let go.
        ("sleep 0.8 keyup Left", &["held: up"]),
        ("keyup Up", &["held:"]),
        ("keydown Shift_L", &["held: shift"]),
        ("keydown a", &["held: shift+a", "typed A"]),
        ("keyup a", &["held: shift"]),
        ("keyup Shift_L", &["held:"]),
        ("keydown F11", &["held: F11"]),
        ("keydown Next", &["held: F11+page down"]),
        ("keydown Super_L", &["held: F11+page down+super"]),
        ("mousedown 3", &["right at 50 69 true"]),
        // Its release would count as a second notch, in this instant or the next.
        ("mouseup 3 mousedown 5", &["-1."]),
    ] {
        desk.xdotool(deed);
        lines.iter().for_each(|line| program.expect(line));
    }
    desk.xdotool("key q");
    program.ends_well();

    let played = desk.sandbox.read("log");
    desk.sandbox.write("log", "");
    let replay = "run main.rml --headless --input game.input --save-input again.input";
    desk.sandbox.rml(replay.split(' ')).exits(0);
    assert!(played.lines().count() > 100);
    assert_eq!(desk.sandbox.read("log"), played);
    assert_eq!(
        desk.sandbox.read("again.input"),
        desk.sandbox.read("game.input")
    );
}

#[test]
fn a_program_that_only_waits_for_a_key_sleeps_until_it_comes() {
    let Some(desk) = Desk::start() else { return };
    let source = r#"let () = Graphics.open_graph " 50x50"; Graphics.set_window_title "sleeper"; print_endline "ready";
        run Keyboard.wait Enter; print_endline "entered""#;
    desk.sandbox.write("main.rml", source);
    let mut program = desk.rml("run main.rml --instants 20");
    program.expect("ready");
    let window = desk.find("sleeper");
    desk.xdotool(&format!("mousemove --window {window} 5 5 key Return"));
    program.expect("entered");
    program.ends_well();
}

#[test]
fn the_arcade_game_is_played_with_held_keys_and_replayed_to_the_same_last_frame() {
    let Some(desk) = Desk::start() else { return };
    desk.sandbox.copy(&repository("examples/meteors"), "game");
    let mut program =
        desk.rml("run game --save-input played.input --record played.png --sound played.wav");
    let window = desk.find("Meteors");
    // The rocket's porthole goes from the middle to a corner, and back at a restart.
    let porthole_at = |place| desk.wait_for_pixel(&window, place, 0x3399E5);
    porthole_at((240, 356));
    desk.xdotool(&format!(
        "mousemove --window {window} 5 5 keydown Left keydown Down keydown space"
    ));
    porthole_at((12, 384));
    desk.xdotool("keyup Left keyup Down key r");
    porthole_at((240, 356));
    desk.xdotool("keydown Right sleep 0.3 key p sleep 0.1 key p sleep 0.3 key Escape");
    let played = program.line() + "\n";
    program.ends_well();
    assert!(played.starts_with("score "), "{played}");
    assert!(
        desk.sandbox
            .read("played.input")
            .contains("Keyboard.pressed Char 'p'")
    );

    let replay =
        "run game --headless --input played.input --record replayed.png --sound replayed.wav";
    desk.sandbox.rml(replay.split(' ')).prints(&played);
    for kind in ["png", "wav"] {
        let bytes =
            |name: &str| std::fs::read(desk.sandbox.path(format!("{name}.{kind}"))).unwrap();
        assert!(
            bytes("played") == bytes("replayed"),
            "the {kind} files differ"
        );
    }
}
