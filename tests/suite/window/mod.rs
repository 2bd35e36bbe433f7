//! A real window, on an X server that each test starts for itself.

mod desk;
mod games;

use desk::Desk;

const PAINTER: &str = r#"
open Graphics
let say = print_endline
let () =
  open_graph " 200x100";
  set_window_title "painter";
  set_color blue; fill_rect 0 0 9 9;
  say "ready";
  say (String.make 1 (read_key ()));
  let click = wait_next_event [Button_down] in
  say (Printf.sprintf "%d %d %b" click.mouse_x click.mouse_y click.button);
  auto_synchronize false;
  set_color red; fill_rect click.mouse_x click.mouse_y 4 4;
  synchronize ();
  set_color green; fill_rect 100 0 9 9;
  say "painted";
  at_exit (fun () -> say "bye");
  while true do () done
"#;

#[test]
fn keys_and_clicks_reach_the_program_and_its_pixels_reach_the_window() {
    let Some(desk) = Desk::start() else { return };
    let mut program = desk.run(PAINTER);
    program.expect("ready");
    let window = desk.find("painter");
    desk.xdotool(&format!(
        "mousemove --window {window} 50 30 key shift+a click 1"
    ));
    program.expect("A");
    program.expect("50 69 true");
    program.expect("painted");
    desk.wait_for_pixel(&window, (52, 28), 0xFF0000);
    desk.wait_for_pixel(&window, (0, 99), 0x0000FF);
    // The green square has not been synchronized.
    desk.wait_for_pixel(&window, (104, 95), 0xFFFFFF);

    desk.xdotool(&format!("windowclose {window}"));
    program.expect("bye");
    program.ends_well();
}

#[test]
fn the_program_and_the_user_can_both_resize() {
    let Some(desk) = Desk::start() else { return };
    let mut program = desk.run(
        r#"open Graphics
        let () =
          open_graph ""; resize_window 300 50; set_window_title "elastic";
          set_color red; plot 299 0; print_endline "ready";
          while size_y () = 50 do Unix.sleepf 0.01 done;
          Printf.printf "%d %d\n%!" (size_x ()) (size_y ());
          loop_at_exit [Key_pressed] (fun status -> if status.key = 'q' then raise Exit)"#,
    );
    program.expect("ready");
    let window = desk.find("elastic");
    desk.wait_for_pixel(&window, (299, 49), 0xFF0000);
    desk.xdotool(&format!("windowsize {window} 320 80"));
    program.expect("320 80");
    desk.wait_for_pixel(&window, (299, 79), 0xFF0000);
    desk.xdotool(&format!("mousemove --window {window} 5 5 key x q"));
    program.ends_well();
}

const SQUARE: &str = r#"
let () =
  Graphics.open_graph " 100x50";
  Graphics.set_window_title "square";
  Graphics.set_color 0x123456; Graphics.fill_rect 10 10 9 9;
  at_exit (fun () -> print_endline "bye");
  print_endline "ready";
  let key = Graphics.wait_next_event [Key_pressed] in
  Printf.printf "%c %d %d %d %d\n" key.key key.mouse_x key.mouse_y (Graphics.size_x ()) (Graphics.size_y ())
"#;

#[test]
fn a_dense_screen_shows_each_pixel_larger_and_a_missing_input_method_does_no_harm() {
    let Some(mut desk) = Desk::start() else {
        return;
    };
    desk.variables.extend([
        ("WINIT_X11_SCALE_FACTOR", "2".into()),
        ("XMODIFIERS", "@im=ibus".into()),
    ]);
    let mut program = desk.run(SQUARE);
    program.expect("ready");
    let window = desk.find("square");
    for (place, colour) in [
        ((20, 79), 0x123456),
        ((39, 60), 0x123456),
        ((19, 79), 0xFFFFFF),
        ((199, 99), 0xFFFFFF),
    ] {
        desk.wait_for_pixel(&window, place, colour);
    }
    desk.xdotool(&format!("mousemove --window {window} 41 61 key x"));
    program.expect("x 20 19 100 50");
    program.ends_well();
}

#[test]
fn a_screen_that_cannot_show_the_window_leaves_the_drawing_in_memory() {
    let Some(desk) = Desk::with_depth(16) else {
        return;
    };
    let mut program = desk.run(SQUARE);
    program.expect("ready");
    program.expect("bye");
    program
        .finish()
        .exits(0)
        .says("note: this display cannot show a window");
}

#[test]
fn losing_the_display_ends_the_run_in_good_order() {
    let Some(mut desk) = Desk::start() else {
        return;
    };
    let mut program = desk.run(SQUARE);
    program.expect("ready");
    desk.server = None;
    program.expect("bye");
    program.ends_well();
}

#[test]
fn a_window_opens_on_wayland_and_outlives_it() {
    let Some(mut desk) = Desk::start() else {
        return;
    };
    let Some(compositor) = desk.start_wayland() else {
        return;
    };
    let mut program = desk.run(SQUARE);
    program.expect("ready");
    let (x, y) = desk.find_colour(0x123456);
    desk.xdotool(&format!("mousemove {x} {y} click 1 key x"));
    program.expect("x 10 19 100 50");
    program.ends_well();

    let mut program = desk.run(SQUARE);
    program.expect("ready");
    drop(compositor);
    program.expect("bye");
    program.finish().exits(0);
}
