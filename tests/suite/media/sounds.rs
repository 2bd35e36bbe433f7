//! Sound files. `files/tones.ogg` is half a second at 22,050 Hz: 440 Hz at half of the full level
//! on the left, and 660 Hz at a quarter on the right.

use std::f64::consts::TAU;

use super::{load_damaged, mix_in, run_in, sample};
use crate::support::{Output, Sandbox};

const INTEGERS: u16 = 1;
const FLOATS: u16 = 3;

/// With a chunk of an odd size before the samples, as editors write.
fn wav(format: u16, channels: u16, rate: u32, bits: u16, samples: &[u8]) -> Vec<u8> {
    let (length, frame) = (samples.len() as u32, channels * bits / 8);
    let parts: [&[u8]; 12] = [
        b"RIFF",
        &(48 + length).to_le_bytes(),
        b"WAVEfmt \x10\0\0\0",
        &format.to_le_bytes(),
        &channels.to_le_bytes(),
        &rate.to_le_bytes(),
        &(rate * u32::from(frame)).to_le_bytes(),
        &frame.to_le_bytes(),
        &bits.to_le_bytes(),
        b"note\x03\0\0\0abc\0data",
        &length.to_le_bytes(),
        samples,
    ];
    parts.concat()
}

fn run_on(file: &[u8], statements: &str) -> Output {
    let sandbox = Sandbox::new();
    sandbox.write("in", file);
    run_in(
        &sandbox,
        &format!("let sound = Sound.load \"in\" let () = {statements}"),
        "",
    )
}

#[test]
fn every_kind_of_wav_is_read() {
    let mut piped = wav(INTEGERS, 1, 8000, 16, &[0, 0x40, 0, 0xE0]);
    piped[4..8].fill(0xFF);
    piped[52..56].fill(0xFF);
    let files = [
        wav(INTEGERS, 1, 8000, 8, &[192, 96]),
        wav(INTEGERS, 1, 8000, 16, &[0, 0x40, 0, 0xE0]),
        wav(INTEGERS, 1, 8000, 24, &[0, 0, 0x40, 0, 0, 0xE0]),
        wav(INTEGERS, 2, 8000, 8, &[224, 160, 96, 96]),
        wav(INTEGERS, 4, 8000, 8, &[224, 160, 192, 192, 96, 96, 64, 128]),
        wav(
            FLOATS,
            1,
            8000,
            32,
            [0.5, -0.25].map(f32::to_le_bytes).as_flattened(),
        ),
        piped,
    ];
    let statements = r#"Printf.printf "%d %g" (Sound.rate sound) (Sound.duration sound);
        Array.iter (Printf.printf " %g") (Sound.samples sound)"#;
    for file in files {
        run_on(&file, statements).prints("8000 0.00025 0.5 -0.25");
    }
}

#[test]
fn an_ogg_file_plays_at_its_pitch_on_its_sides() {
    let sandbox = Sandbox::new();
    sandbox.write("in.ogg", sample("tones.ogg"));
    let frames = mix_in(
        &sandbox,
        r#"let () = run Sound.play (Sound.load "in.ogg")"#,
        "",
    );
    assert_eq!(frames.len(), 24_000);
    for (index, frame) in frames.iter().enumerate().take(23_000).skip(1000) {
        let wave = |pitch: f64| (TAU * pitch * index as f64 / 48_000.0).sin();
        let expected = [16384.0 * wave(440.0), 8192.0 * wave(660.0)];
        let is_near = |side: usize| (f64::from(frame[side]) - expected[side]).abs() < 1000.0;
        assert!(is_near(0) && is_near(1), "{index}: {frame:?} {expected:?}");
    }
}

#[test]
fn joined_ogg_files_are_one_sound() {
    run_on(
        &sample("tones.ogg").repeat(2),
        "print_float (Sound.duration sound)",
    )
    .prints("1.");
}

#[test]
fn a_saved_sound_comes_back_the_same() {
    let statements = r#"let made = Sound.of_samples 1000 [| 0.5; -7.; nan; 7. |] in
        List.iter (fun s -> Sound.save s "out.wav"; assert (Sound.load "out.wav" = s))
          [sound; made; Sound.of_samples 1000 [||]];
        Array.iter (Printf.printf "%.4f ") (Sound.samples made)"#;
    run_on(&sample("tones.ogg"), statements).prints("0.5000 -1.0000 0.0000 1.0000 ");
}

#[test]
fn a_bad_file_is_named() {
    let refusal = |file: &[u8]| run_on(file, "ignore sound").exits(2).says("Sound.Error");
    refusal(b"").says("in: this file is empty");
    refusal(b"hello").says("in: this is not a WAV or Ogg file");
    refusal(b"ID3\x04").says("in: this is an MP3 file; save it as WAV or Ogg Vorbis");
    refusal(&wav(INTEGERS, 1, 5, 8, &[0, 0])).says("in: its rate is 5 Hz");
    let mut scratched = sample("tones.ogg");
    *scratched.last_mut().unwrap() ^= 1;
    refusal(&scratched).says("in: this file is damaged");
    run_in(&Sandbox::new(), r#"let _ = Sound.load "absent.wav""#, "")
        .exits(2)
        .says("absent.wav: ");
}

#[test]
fn a_damaged_file_is_refused() {
    for file in [sample("tones.ogg"), wav(INTEGERS, 2, 8000, 16, &[7; 400])] {
        assert_eq!(load_damaged(&file, "Sound", "Sound.load"), 0);
    }
}

#[test]
fn the_memory_limit_stops_a_decoder() {
    let sandbox = Sandbox::new();
    sandbox.write("in.wav", wav(INTEGERS, 1, 8000, 8, &vec![0; 20 << 20]));
    run_in(
        &sandbox,
        r#"let _ = Sound.load "in.wav""#,
        "--max-memory 32M",
    )
    .exits(2)
    .says("Out_of_memory");
}
