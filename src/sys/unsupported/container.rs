//! No limit is known.

pub fn memory_limit() -> Option<u64> {
    None
}
