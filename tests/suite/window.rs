//! A real window, on an X server that each test starts for itself.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, ChildStdout, Command};
use std::time::{Duration, Instant};

use crate::support::{Sandbox, execute, finish, has_tools, start};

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

/// Stops its process when dropped, so that a failed test leaves none behind.
struct Running {
    child: Option<Child>,
    lines: BufReader<ChildStdout>,
}

impl Running {
    fn start(command: &mut Command) -> Running {
        let mut child = start(command);
        let lines = BufReader::new(child.stdout.take().unwrap());
        Running {
            child: Some(child),
            lines,
        }
    }

    fn line(&mut self) -> String {
        let mut line = String::new();
        self.lines.read_line(&mut line).unwrap();
        line.trim_end().to_owned()
    }

    #[track_caller]
    fn expect(&mut self, line: &str) {
        assert_eq!(self.line(), line);
    }

    fn ends_well(mut self) {
        assert_eq!(finish(self.child.take().unwrap()).exits(0).stderr, "");
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(mut child) = self.child.take() {
            // Asked rather than killed, so that a server removes its socket.
            Command::new("kill")
                .arg(child.id().to_string())
                .status()
                .unwrap();
            child.wait().unwrap();
        }
    }
}

struct Desk {
    _server: Running,
    display: String,
    sandbox: Sandbox,
}

impl Desk {
    fn start() -> Option<Desk> {
        if !has_tools(&["Xvfb", "xdotool"]) {
            return None;
        }
        let sandbox = Sandbox::new();
        let options = "-displayfd 1 -nolisten tcp -noreset -screen 0 800x600x24 -fbdir .";
        let mut server = Running::start(sandbox.program("Xvfb").args(options.split(' ')));
        let display = format!(":{}", server.line());
        Some(Desk {
            _server: server,
            display,
            sandbox,
        })
    }

    fn run(&self, source: &str) -> Running {
        self.sandbox.write("main.ml", source);
        let mut command = self
            .sandbox
            .command(["run", "main.ml", "--instant-timeout", "120"]);
        Running::start(command.env("DISPLAY", &self.display))
    }

    fn xdotool(&self, words: &str) -> String {
        let mut command = self.sandbox.program("xdotool");
        execute(
            command.args(words.split(' ')).env("DISPLAY", &self.display),
            "",
        )
        .exits(0)
        .stdout
    }

    fn find(&self, title: &str) -> String {
        self.xdotool(&format!("search --sync --onlyvisible --name {title}"))
            .trim()
            .to_owned()
    }

    /// The place counts from the window's upper left.
    #[track_caller]
    fn wait_for_pixel(&self, window: &str, (x, y): (usize, usize), colour: u32) {
        let geometry = self.xdotool(&format!("getwindowgeometry --shell {window}"));
        let field = |name| {
            geometry
                .lines()
                .find_map(|line| line.strip_prefix(name)?.parse::<usize>().ok())
        };
        let (x, y) = (x + field("X=").unwrap(), y + field("Y=").unwrap());
        let deadline = Instant::now() + Duration::from_secs(60);
        while self.pixel(x, y) != colour {
            assert!(
                Instant::now() < deadline,
                "the pixel is {:06X}",
                self.pixel(x, y)
            );
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    /// Reads the server's screen, which it keeps in a file in the format of `xwd`.
    fn pixel(&self, x: usize, y: usize) -> u32 {
        let file = fs::read(self.sandbox.path("Xvfb_screen0")).unwrap();
        let word = |at: usize| file[at..at + 4].try_into().unwrap();
        let [header, row, colours] =
            [0, 12, 19].map(|field| u32::from_be_bytes(word(4 * field)) as usize);
        u32::from_ne_bytes(word(header + 12 * colours + y * row + 4 * x)) & 0xFF_FFFF
    }
}
