//! The minor collection: Cheney's copying scan from the nursery into the old space.
//!
//! The scan is drained after each root, so what one branch keeps ends up side by side. A copied
//! object's header is replaced by its new address.

use super::{Generation, Header, Heap, NURSERY_RANGE, Roots, Word};

/// What a collection cost.
#[derive(Clone, Copy)]
pub(super) struct Work {
    pub promoted: usize,
    pub roots: usize,
}

impl Heap {
    pub(super) fn collect_minor(&mut self, roots: &mut dyn Roots) -> Work {
        self.old
            .commit(self.old_top + (self.top - self.nursery_start));
        let mut copier = Evacuator {
            nursery: self.nursery_start,
            scan: self.unscanned,
            top: self.old_top,
        };
        let mut count = 0;
        let mut promote = |root: &mut Word| {
            count += 1;
            if copier.is_young(*root) {
                *root = copier.copy(*root);
                copier.drain();
            }
        };
        roots.trace(Generation::Young, &mut promote);
        self.handles.values.iter_mut().for_each(&mut promote);
        for &slot in self.remembered.drain() {
            let slot = slot as *mut Word;
            // SAFETY: old objects stay in place between compactions, which follow a minor
            // collection and so find this set empty.
            unsafe {
                if copier.is_young(*slot) {
                    *slot = copier.copy(*slot);
                    copier.drain();
                }
            }
        }
        copier.drain();

        let used = self.top - self.nursery_start;
        if self.options.stress {
            // SAFETY: nothing in the nursery is live any more.
            unsafe { (self.nursery.start() as *mut u8).write_bytes(0xf8, used) };
        }
        let promoted = copier.top - self.old_top;
        (self.old_top, self.unscanned) = (copier.top, copier.top);
        self.statistics.minor_collections += 1;
        self.statistics.minor_bytes += used as u64;
        self.statistics.promoted_bytes += promoted as u64;
        Work {
            promoted,
            roots: count,
        }
    }
}

struct Evacuator {
    nursery: usize,
    /// Objects between `scan` and `top` are copied, but may still point into the nursery.
    scan: usize,
    top: usize,
}

impl Evacuator {
    #[inline(always)]
    fn is_young(&self, value: Word) -> bool {
        (value.0 as usize).wrapping_sub(self.nursery) < NURSERY_RANGE && value.is_object()
    }

    #[inline(always)]
    fn copy(&mut self, object: Word) -> Word {
        let (from, to) = (object.0 as *mut u64, self.top as *mut u64);
        // SAFETY: `from` is a nursery object or its forwarding address, and the old space always
        // keeps a nursery's worth of room. Both have slack for copying four words blindly.
        unsafe {
            let first = *from;
            if first & 1 == 0 {
                return Word(first);
            }
            let words = Header(first).size() + 1;
            to.cast::<[u64; 4]>().write(from.cast::<[u64; 4]>().read());
            if words > 4 {
                to.add(4)
                    .cast::<[u64; 4]>()
                    .write(from.add(4).cast::<[u64; 4]>().read());
                if words > 8 {
                    to.add(8).copy_from_nonoverlapping(from.add(8), words - 8);
                }
            }
            *from = to as u64;
            self.top += words * 8;
        }
        Word(to as u64)
    }

    #[inline(never)]
    fn drain(&mut self) {
        let mut local = Evacuator { ..*self };
        while local.scan < local.top {
            let object = Word(local.scan as u64);
            let header = object.header();
            local.scan += (header.size() + 1) * 8;
            if header.holds_values() {
                for index in 0..header.size() {
                    let field = object.field(index);
                    if local.is_young(field) {
                        // SAFETY: the field belongs to the copy being scanned.
                        unsafe { *object.slot(index) = local.copy(field) };
                    }
                }
            }
        }
        *self = local;
    }
}
