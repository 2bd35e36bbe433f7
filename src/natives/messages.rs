//! What channels and mailboxes do without the library: the lines in which branches wait on them,
//! and the messages that a mailbox stores. `lib/internal/internal_event.rml` describes each native.

use super::backlog;
use crate::abi::layout::place::LINE;
use crate::heap::Word;
use crate::runtime::Raise;

natives! {
    // The optimiser replaces these four by what it knows of the whole program.
    [Runtime]
    fn has_lines(_: &mut Runtime, _: ()) -> bool { true }
    [Runtime]
    fn has_gates(_: &mut Runtime, _: ()) -> bool { true }
    [Runtime]
    fn has_offers(_: &mut Runtime, _: ()) -> bool { true }
    [Arguments]
    fn needs_offers(_: &mut Runtime, _: ()) {}

    [Runtime]
    fn is_gated(rt: &mut Runtime, _: ()) -> bool { rt.scheduler.is_gated() }
    [Runtime]
    fn step_stand_in_line(rt: &mut Runtime, place: Word, side: i64, value: Word, frame: Word) {
        rt.scheduler.stand_in_line(place, side, value, frame)
    }
    [Runtime, accidents]
    fn meet_in_line(rt: &mut Runtime, channel: Word, value: Word) -> Result<Word, Raise> {
        rt.scheduler.meet(channel, value).ok_or_else(copied_channel)
    }

    // The answer is a `Word`, so that a loop of posts lets the collector run.
    [Runtime, changes(mailbox)]
    fn lend_or_store(rt: &mut Runtime, mailbox: Word, message: Word) -> Word {
        if rt.scheduler.is_ending() {
            return Word::bool(false);
        }
        if mailbox.field(LINE).as_int() >= 0 || !rt.scheduler.lend(mailbox, message) {
            backlog::push(&mut rt.heap, mailbox, message);
        }
        Word::bool(true)
    }
    [Runtime, changes(mailbox)]
    fn take_stored(rt: &mut Runtime, mailbox: Word) -> Word { backlog::pop(&mut rt.heap, mailbox) }
    [Runtime]
    fn on_aborted_loan(rt: &mut Runtime, withdraw: Word, clean_up: Word) {
        rt.scheduler.set_loan_handlers([withdraw, clean_up])
    }
    [Runtime]
    fn aborted_loan(rt: &mut Runtime, _: ()) -> Word {
        let Some(loan) = rt.scheduler.take_aborted_loan() else { return Word::UNIT };
        let loan = rt.heap.block(0, &loan);
        rt.heap.block(0, &[loan])
    }
}

#[cold]
fn copied_channel() -> Raise {
    Raise::invalid_argument("Event.sync: the channel was copied while a branch waited on it")
}
