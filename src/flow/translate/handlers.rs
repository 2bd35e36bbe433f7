//! A `try` that takes no time, and the references that stay in registers across it.
//!
//! Its handler needs the cells as they are at the moment of the raise. So a block that may raise
//! names a *pad* as its handler: a block that only jumps on, with the exception and the cells as
//! they were then. Operations share a pad for as long as no cell changes.

use super::builder::LabelId;
use super::{Dest, Translator};
use crate::core::{CoreExpr, Reactive, Try};
use crate::flow::graph::{Atom, BlockId, ExitKind, Repr};

/// The innermost `try` around the code being translated.
pub(super) struct OpenTry {
    /// Takes the exception.
    raised: LabelId,
    /// How many cells are in scope there.
    cells: usize,
    /// The latest pad, and the cells that it passes on.
    pad: Option<(BlockId, Vec<Atom>)>,
}

impl Translator<'_> {
    pub(super) fn try_with(&mut self, t: &Try, dest: Dest) {
        self.at(t.span);
        if let CoreExpr::Reactive(reactive, _) = &t.body
            && let Reactive::Run(process) = &**reactive
        {
            return self.try_process(t, process, dest);
        }
        let (raised, after) = (self.label(), self.label());
        let outer = self.open_try.replace(OpenTry {
            raised,
            cells: self.cells.len(),
            pad: None,
        });
        self.expr(&t.body, Dest::Value(after));
        self.open_try = outer;
        for (label, (var, code)) in [(after, &t.on_value), (raised, &t.on_raise)] {
            let value = self.place(label, 1)[0];
            // What follows may become a tail call, when a process is cut.
            self.go_on_under(None);
            self.bind(*var, value);
            self.expr(code, dest);
        }
    }

    /// Comes before whatever may raise.
    pub(super) fn take_handler(&mut self) {
        let pad = self.current.and_then(|_| self.pad());
        self.go_on_under(pad);
    }

    /// Starts a new block unless the current one has this handler.
    fn go_on_under(&mut self, pad: Option<BlockId>) {
        let Some(current) = self.current else { return };
        if self.blocks[current.index()].handler != pad {
            let next = self.block();
            self.blocks[next.index()].handler = pad;
            self.terminate(ExitKind::Jump(next), &[]);
            self.current = Some(next);
        }
    }

    fn pad(&mut self) -> Option<BlockId> {
        let open = self.open_try.as_ref()?;
        let (raised, cells) = (open.raised, &self.cells[..open.cells]);
        if let Some((pad, passed)) = &open.pad
            && passed == cells
        {
            return Some(*pad);
        }
        let (cells, pad) = (cells.to_vec(), self.block());
        let exception = self.param(pad, Repr::Any);
        let current = self.current.replace(pad);
        self.jump(raised, &[exception]);
        self.current = current;
        self.open_try.as_mut()?.pad = Some((pad, cells));
        Some(pad)
    }
}
