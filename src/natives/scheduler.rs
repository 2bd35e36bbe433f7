//! The scheduler as natives. The library declares the first group; only the compiler's expansion
//! of the reactive constructs calls those whose names start with `step_`.

use crate::heap::Word;
use crate::runtime::{Construct, Raise, Stop, Wait};

natives! {
    [Runtime]
    fn at_exit(rt: &mut Runtime, function: Word) { rt.globals.at_exit(function) }
    [Runtime, exits]
    fn exit(_: &mut Runtime, status: i64) -> Result<Word, Raise> {
        Err(Raise::Stop(Stop::Exit(status as i32)))
    }
    [Runtime]
    fn ticket(rt: &mut Runtime, _: ()) -> i64 { rt.scheduler.ticket() }
    [Runtime]
    fn wake(rt: &mut Runtime, ticket: i64) { rt.scheduler.wake(ticket) }
    [Runtime]
    fn nudge(rt: &mut Runtime, ticket: i64) { rt.scheduler.nudge(ticket) }
    [Runtime]
    fn status(rt: &mut Runtime, ticket: i64) -> i64 { rt.scheduler.status(ticket) }
    [Runtime]
    fn seniority(rt: &mut Runtime, _: ()) -> i64 { rt.scheduler.seniority() }
    [Runtime]
    fn anchor(rt: &mut Runtime, _: ()) { rt.scheduler.anchor() }
    [Runtime]
    fn unanchor(rt: &mut Runtime, ticket: i64) { rt.scheduler.unanchor(ticket) }
    [Runtime]
    fn shelve(rt: &mut Runtime, ticket: i64) -> bool {
        rt.scheduler.shelve(ticket);
        true
    }
    [Runtime]
    fn next_resumed(rt: &mut Runtime, _: ()) -> Word {
        rt.scheduler.next_resumed().map_or(Word::UNIT, |function| rt.heap.block(0, &[function]))
    }
    [Runtime, spawns(process), accidents]
    fn spawn(rt: &mut Runtime, process: Word) -> Result<(), Raise> {
        rt.scheduler.spawn(&mut rt.heap, process, rt.edge.hooks.end_branch)
    }
    [Runtime]
    fn instant(rt: &mut Runtime, _: ()) -> i64 { rt.instant() }
    [Runtime]
    fn ending(rt: &mut Runtime, _: ()) -> bool { rt.scheduler.is_ending() }
    [Runtime]
    fn scope(rt: &mut Runtime, _: ()) -> i64 { rt.scheduler.scope_ticket() }
    [Runtime]
    fn choice(rt: &mut Runtime, count: i64) -> i64 { rt.scheduler.choice(count) }

    // It takes a `Sys.signal_behavior`.
    [World]
    fn set_handler(rt: &mut Runtime, number: i64, behavior: Word) {
        let handler = behavior.is_object().then(|| behavior.field(0));
        rt.set_handler(number, handler, behavior == Word::int(1))
    }
    [Runtime]
    fn next_handler(rt: &mut Runtime, _: ()) -> Word {
        let Some(call) = rt.next_handler() else { return Word::UNIT };
        let call = rt.heap.block(0, &call);
        rt.heap.block(0, &[call])
    }

    [Runtime]
    fn step_wake_watchers(rt: &mut Runtime, signal: Word) { rt.scheduler.wake_watchers(signal) }
    [Runtime]
    fn step_defer_emission(rt: &mut Runtime, signal: Word, value: Word) {
        rt.scheduler.defer_emission(signal, value)
    }
    [Runtime]
    fn step_pause(rt: &mut Runtime, frame: Word) { rt.scheduler.pause(frame) }
    [Runtime]
    fn step_halt(rt: &mut Runtime, frame: Word) { rt.scheduler.halt(frame) }
    [Runtime]
    fn step_present(rt: &mut Runtime, config: Word, frame: Word) {
        rt.scheduler.wait(Wait::Present, config, Word::UNIT, frame)
    }
    [Runtime]
    fn step_await_immediate(rt: &mut Runtime, config: Word, frame: Word) {
        rt.scheduler.wait(Wait::Immediate, config, Word::UNIT, frame)
    }
    [Runtime]
    fn step_await(rt: &mut Runtime, config: Word, frame: Word) {
        rt.scheduler.wait(Wait::Next, config, Word::UNIT, frame)
    }
    [Runtime]
    fn step_await_value(rt: &mut Runtime, signal: Word, frame: Word) {
        rt.scheduler.wait(Wait::Value, signal, Word::UNIT, frame)
    }
    [Runtime]
    fn step_await_select(rt: &mut Runtime, config: Word, select: Word, frame: Word) {
        rt.scheduler.wait(Wait::Select, config, select, frame)
    }
    [Runtime]
    fn step_sample(rt: &mut Runtime, signal: Word, frame: Word) {
        rt.scheduler.wait(Wait::Sample, signal, Word::UNIT, frame)
    }
    [Runtime]
    fn step_settle(rt: &mut Runtime, config: Word, frame: Word) { rt.scheduler.settle(config, frame) }
    [Runtime]
    fn step_rest(rt: &mut Runtime, config: Word, frame: Word) { rt.scheduler.rest(config, frame) }
    [Runtime]
    fn step_give_way(rt: &mut Runtime, frame: Word) { rt.scheduler.give_way(frame) }
    [Runtime]
    fn step_is_overtaken(rt: &mut Runtime) -> bool { rt.scheduler.is_overtaken() }
    [Runtime]
    fn step_cancel(rt: &mut Runtime, scope: i64, frame: Word) { rt.scheduler.cancel(scope, frame) }
    [Runtime]
    fn step_run_now(rt: &mut Runtime, tickets: Word, frame: Word) {
        rt.scheduler.run_now(tickets, frame)
    }

    [Runtime, accidents]
    fn step_fork(rt: &mut Runtime, process: Word, join: Word) -> Result<(), Raise> {
        rt.scheduler.fork(&mut rt.heap, 1, |_| [process, join])
    }
    [Runtime, accidents]
    fn step_fork_range(rt: &mut Runtime, body: Word, first: i64, stride: i64, count: i64)
        -> Result<(), Raise>
    {
        let start = |index: usize| [body, Word::int(first + stride * index as i64)];
        rt.scheduler.fork(&mut rt.heap, count as usize, start)
    }
    [Runtime, accidents]
    fn step_check_room(rt: &mut Runtime, count: i64) -> Result<(), Raise> {
        rt.scheduler.check_room(&mut rt.heap, count as usize)
    }
    [Runtime, accidents]
    fn step_fork_rest(rt: &mut Runtime, frame: Word, count: i64) -> Result<(), Raise> {
        rt.scheduler.fork_rest(&mut rt.heap, frame, count as u64)
    }
    [Runtime]
    fn step_end_branch(rt: &mut Runtime) { rt.scheduler.end_branch(&mut rt.heap) }
    [Runtime]
    fn step_end_top_level(rt: &mut Runtime) {
        rt.scheduler.end_top_level(&mut rt.heap, &rt.interrupts)
    }

    [Runtime]
    fn step_until(rt: &mut Runtime, config: Word, select: Word, after: Word) {
        rt.scheduler.enter(Construct::Until, after, select, config)
    }
    [Runtime]
    fn step_control(rt: &mut Runtime, config: Word, select: Word, after: Word) {
        rt.scheduler.enter(Construct::Control, after, select, config)
    }
    [Runtime]
    fn step_when(rt: &mut Runtime, config: Word, body: Word, after: Word) -> bool {
        rt.scheduler.enter_when(config, body, after)
    }
    [Runtime]
    fn step_try(rt: &mut Runtime, after: Word) {
        rt.scheduler.enter(Construct::Try, after, Word::UNIT, Word::UNIT)
    }
    [Runtime]
    fn step_protect(rt: &mut Runtime, cleanup: Word, after: Word) {
        rt.scheduler.enter(Construct::Protect, after, cleanup, Word::UNIT)
    }
    [Runtime]
    fn step_escapable(rt: &mut Runtime, after: Word) {
        rt.scheduler.enter(Construct::Escapable, after, Word::UNIT, Word::UNIT)
    }
    [Runtime]
    fn step_escape(_: &mut Runtime) -> Result<(), Raise> { Err(Raise::ESCAPE) }
    [Runtime]
    fn step_leave(rt: &mut Runtime) -> bool { rt.scheduler.leave(&rt.interrupts) }
    [Runtime]
    fn step_cleaned(rt: &mut Runtime) { rt.interrupts.allow() }
    [Runtime]
    fn step_fresh_exception(rt: &mut Runtime) -> i64 { rt.exceptions.fresh() }
}
