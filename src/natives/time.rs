//! The clock, and the waits on it. A `moment` of the library is the bytes of its ticks, or `()` for
//! never.

use crate::abi::time::Ticks;
use crate::heap::{Heap, Word};
use crate::runtime::Raise;

natives! {
    [Runtime]
    fn clock(rt: &mut Runtime, _: ()) -> f64 { rt.scheduler.clock().seconds() }
    [Runtime]
    fn moment_in(rt: &mut Runtime, seconds: f64) -> Word {
        moment(&mut rt.heap, rt.scheduler.clock().plus(Ticks::of_seconds(seconds)))
    }
    [Runtime]
    fn moment_at(rt: &mut Runtime, seconds: f64) -> Word {
        moment(&mut rt.heap, rt.scheduler.clock().max(Ticks::of_seconds(seconds)))
    }
    [Runtime]
    fn moment_order(rt: &mut Runtime, one: Word, other: Word) -> i64 {
        ticks(&rt.heap, one).cmp(&ticks(&rt.heap, other)) as i64
    }
    [Runtime]
    fn moment_age(rt: &mut Runtime, then: Word) -> f64 { rt.scheduler.clock().since(ticks(&rt.heap, then)).seconds() }
    [Runtime]
    fn moment_next_turn(rt: &mut Runtime, due: Word, period: f64) -> Word {
        let next = ticks(&rt.heap, due).next_turn(Ticks::of_seconds(period), rt.scheduler.clock());
        moment(&mut rt.heap, next)
    }
    [Runtime, accidents]
    fn emit_after(rt: &mut Runtime, seconds: f64, signal: Word, value: Word) -> Result<(), Raise> {
        rt.scheduler.postpone(&mut rt.heap, Ticks::of_seconds(seconds), signal, value)
    }

    [Runtime]
    fn step_block(rt: &mut Runtime, withdraw: Word, deadline: Word, frame: Word) {
        rt.scheduler.block(withdraw, ticks(&rt.heap, deadline), frame)
    }
    [Runtime]
    fn step_sleep(rt: &mut Runtime, seconds: f64, frame: Word) { rt.scheduler.sleep(Ticks::of_seconds(seconds), frame) }
    [Runtime]
    fn step_work(rt: &mut Runtime, seconds: f64, frame: Word) { rt.scheduler.work(Ticks::of_seconds(seconds), frame) }
}

fn moment(heap: &mut Heap, time: Ticks) -> Word {
    heap.string(&time.0.to_le_bytes())
}

#[inline]
fn ticks(heap: &Heap, moment: Word) -> Ticks {
    let bytes = moment
        .is_object()
        .then(|| heap.bytes(moment).try_into().ok());
    bytes
        .flatten()
        .map_or(Ticks::NEVER, |bytes| Ticks(u128::from_le_bytes(bytes)))
}
