//! Where rml knows of no sound device.

use std::sync::mpsc::Receiver;

use super::Feed;

pub fn play(_: Feed, _closing: &Receiver<()>, _on_open: impl FnOnce()) -> Option<()> {
    None
}
