//! The system's signals, for a program that handles them itself.

pub use super::system::signals::{has_arrived, set, take_arrived};

#[derive(Clone, Copy)]
pub enum Disposition {
    /// What rml itself does with the signal.
    Usual,
    Ignore,
    /// Only note that it has arrived.
    Note,
}
