//! `Image`, `Sound` and assets.
//!
//! Most files are made by the tests. The pictures in `files/` are 48 by 32 pixels in four quarters:
//! red and green above, blue and white below.

mod assets;
mod images;
mod playing;
mod sounds;
mod text;

use crate::support::{Output, Sandbox, repository};

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(repository("tests/suite/media/files").join(name)).unwrap()
}

/// Runs `source` as `main.rml`, without a window or a device.
fn run_in(sandbox: &Sandbox, source: &str, options: &str) -> Output {
    sandbox.write("main.rml", source);
    let words = ["run", "main.rml", "--headless"].into_iter();
    sandbox.rml(words.chain(options.split_whitespace()))
}

/// The frames that `--sound` saves of a run.
fn mix_in(sandbox: &Sandbox, source: &str, options: &str) -> Vec<[i16; 2]> {
    run_in(sandbox, source, &format!("--sound mix.wav {options}")).exits(0);
    let file = std::fs::read(sandbox.path("mix.wav")).unwrap();
    let (header, samples) = file.split_at(44);
    assert_eq!(header[40..], (samples.len() as u32).to_le_bytes());
    frames_of(samples)
}

fn frames_of(samples: &[u8]) -> Vec<[i16; 2]> {
    let frame = |&[a, b, c, d]: &[u8; 4]| [[a, b], [c, d]].map(i16::from_le_bytes);
    samples.as_chunks().0.iter().map(frame).collect()
}

/// Gives `load`, a function of `module` on a file's name, copies of the file that are cut short and
/// copies with bytes changed. Each must load or be refused by name. Says how many of the first load.
fn load_damaged(file: &[u8], module: &str, load: &str) -> usize {
    let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(1));
    for n in 0..40 {
        sandbox.write(format!("cut{n}"), &file[..file.len() * n / 42]);
        let mut changed = file.to_vec();
        for _ in 0..=n {
            let reach = if n % 2 == 0 { file.len() } else { 300 };
            changed[random.usize(..reach.min(file.len()))] = random.u8(..);
        }
        sandbox.write(format!("changed{n}"), changed);
    }
    let source = format!(
        r#"let loads name =
             try ignore (({load}) name); true
             with {module}.Error why -> assert (String.starts_with ~prefix:(name ^ ": ") why); false
           let count kind = List.length (List.filter loads (List.init 40 (Printf.sprintf "%s%d" kind)))
           let () = ignore (count "changed"); print_int (count "cut")"#
    );
    let output = run_in(&sandbox, &source, "").exits(0);
    assert_eq!(output.stderr, "");
    output.stdout.parse().unwrap()
}
