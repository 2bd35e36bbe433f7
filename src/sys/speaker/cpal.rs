//! Sound on macOS and Windows, through CoreAudio and WASAPI. Both take floats at the device's rate.

use std::sync::mpsc::Receiver;
use std::time::Duration;

use cpal::traits::{DeviceTrait, HostTrait, StreamTrait};

use super::Feed;

/// Long enough for the device to play what it holds.
const DRAINING: Duration = Duration::from_millis(100);

pub fn play(mut feed: Feed, closing: &Receiver<()>, on_open: impl FnOnce()) -> Option<()> {
    let device = cpal::default_host().default_output_device()?;
    let config = device.default_output_config().ok()?.config();
    let (rate, channels) = (config.sample_rate, usize::from(config.channels).max(1));
    let mut frames = Vec::new();
    let fill = move |samples: &mut [f32], _: &cpal::OutputCallbackInfo| {
        frames.resize(samples.len() / channels, [0; 2]);
        feed(&mut frames, rate);
        samples.fill(0.0);
        for (samples, frame) in samples.chunks_exact_mut(channels).zip(&frames) {
            let [left, right] = frame.map(|sample| f32::from(sample) / 32768.0);
            match samples {
                [first, second, ..] => (*first, *second) = (left, right),
                only => only.fill((left + right) / 2.0),
            }
        }
    };
    let stream = device.build_output_stream(config, fill, drop, None).ok()?;
    stream.play().ok()?;
    on_open();
    closing.recv().ok();
    std::thread::sleep(DRAINING);
    Some(())
}
