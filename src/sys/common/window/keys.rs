//! From winit's keys to those of `Keyboard`.

use winit::event::KeyEvent;
use winit::keyboard::{Key, KeyCode, NamedKey, PhysicalKey};
use winit::platform::modifier_supplement::KeyEventExtModifierSupplement;

use crate::sys::window::{KeyName, WindowEvent};

/// In the order of the constructors of `Keyboard.key`.
const NAMED: [NamedKey; 19] = {
    use NamedKey::*;
    [
        ArrowLeft, ArrowRight, ArrowUp, ArrowDown, Space, Enter, Escape, Tab, Backspace, Delete,
        Insert, Home, End, PageUp, PageDown, Shift, Control, Alt, Super,
    ]
};
const FUNCTIONS: [NamedKey; 12] = {
    use NamedKey::*;
    [F1, F2, F3, F4, F5, F6, F7, F8, F9, F10, F11, F12]
};

/// Each key that is down, with the name that it had then. Two may have one name, as Shift does.
#[derive(Default)]
pub struct HeldKeys(Vec<(PhysicalKey, KeyName)>);

impl HeldKeys {
    /// A synthetic press is of a key that was down when the window got the keyboard.
    pub fn hear(
        &mut self,
        event: &KeyEvent,
        is_synthetic: bool,
        mut tell: impl FnMut(WindowEvent),
    ) {
        let place = self.0.iter().position(|held| held.0 == event.physical_key);
        let has = |keys: &HeldKeys, name| keys.0.iter().any(|held| held.1 == name);
        if !event.state.is_pressed() {
            if let Some(name) = place
                .map(|place| self.0.remove(place).1)
                .filter(|name| !has(self, *name))
            {
                tell(WindowEvent::Key(name, false));
            }
            return;
        }
        if let Some(name) = name_of(event).filter(|_| place.is_none()) {
            if !has(self, name) {
                tell(WindowEvent::Key(name, true));
            }
            self.0.push((event.physical_key, name));
        }
        if let Some(text) = event.text_with_all_modifiers().filter(|_| !is_synthetic) {
            tell(WindowEvent::Text(text.to_owned()));
        }
    }

    pub fn release_all(&mut self, mut tell: impl FnMut(WindowEvent)) {
        while let Some((_, name)) = self.0.pop() {
            if self.0.iter().all(|held| held.1 != name) {
                tell(WindowEvent::Key(name, false));
            }
        }
    }
}

fn name_of(event: &KeyEvent) -> Option<KeyName> {
    match event.key_without_modifiers() {
        Key::Named(NamedKey::AltGraph) => None,
        Key::Named(key) => {
            let place = |keys: &[NamedKey]| {
                keys.iter()
                    .position(|other| *other == key)
                    .map(|place| place as u8)
            };
            place(&NAMED)
                .map(KeyName::Named)
                .or_else(|| Some(KeyName::Function(place(&FUNCTIONS)? + 1)))
        }
        Key::Character(text) if text.len() == 1 => {
            Some(KeyName::Character(text.as_bytes()[0].to_ascii_lowercase()))
        }
        _ => match event.physical_key {
            PhysicalKey::Code(code) => american_label(code).map(KeyName::Character),
            PhysicalKey::Unidentified(_) => None,
        },
    }
}

/// The letter or digit at that place on an American keyboard, so that a game can be played on a
/// Greek or a Russian one.
fn american_label(code: KeyCode) -> Option<u8> {
    let name = format!("{code:?}");
    let label = name
        .strip_prefix("Key")
        .or_else(|| name.strip_prefix("Digit"))?;
    label.bytes().next().map(|label| label.to_ascii_lowercase())
}
