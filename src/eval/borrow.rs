//! Borrows the library's natives on numbers and text, so that both sides print alike.
//!
//! The arguments are copied to a scratch heap, and the result and whatever was changed in place
//! are copied back. No branch ever runs there.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::state::{Cause, Flow, Rewriter, Stuck};
use super::value::{Address, Datum, Store, StoredObject};
use crate::abi::native::Reach;
use crate::core::{FLOATS_TAG, Predefined};
use crate::heap::{Heap, Shape, Word};
use crate::natives;
use crate::runtime::{Options, Runtime, describe_exception};
use crate::source::Span;

thread_local! {
    static SCRATCH: RefCell<Option<Box<Runtime>>> = const { RefCell::new(None) };
}

pub fn call<'p>(
    rewriter: &mut Rewriter<'_, 'p>,
    name: &str,
    args: &[Datum<'p>],
    span: Span,
) -> Flow<'p> {
    // Only such a native does to copies, in another runtime, what it would do to the originals.
    let native = natives::find(name).filter(|native| native.effects.reach <= Reach::Seed);
    let native = native.ok_or_else(|| Stuck::Native(name.into(), span))?;
    let store = &mut rewriter.state.store;
    let (result, work) = with_scratch(|runtime| {
        let before = runtime.heap.top;
        let mut copier = Lender {
            heap: &mut runtime.heap,
            store,
            copies: FxHashMap::default(),
        };
        let lent = args
            .iter()
            .map(|arg| copier.lend(arg))
            .collect::<Result<Vec<_>, _>>()?;
        let result = (native.apply)(runtime, &lent);
        for position in native.effects.changes.iter() {
            take_changes(&runtime.heap, store, &args[position], lent[position]);
        }
        let result = match result {
            Word(0) => Err(take(store, runtime.exceptions.raised)),
            result => Ok(take(store, result)),
        };
        Ok((result, runtime.heap.top.saturating_sub(before) / 8))
    })?;
    rewriter.spend(work as u64)?;
    result.map_err(|exception| Cause::Raise(exception, span).into())
}

impl<'p> Rewriter<'_, 'p> {
    /// An exception as it is printed when nothing catches it.
    pub(crate) fn describe(&self, exception: &Datum<'p>) -> Result<String, Stuck> {
        self.show(exception, &describe_exception)
    }

    /// Gives a printer of run-time values a copy of `value`.
    pub(crate) fn show(
        &self,
        value: &Datum<'p>,
        printer: &dyn Fn(Word) -> String,
    ) -> Result<String, Stuck> {
        with_scratch(|runtime| {
            let (heap, store) = (&mut runtime.heap, &self.state.store);
            Lender {
                heap,
                store,
                copies: FxHashMap::default(),
            }
            .lend(value)
            .map(printer)
        })
    }
}

/// Lends a heap in which values can be made, to be copied at once.
pub fn with_heap<T>(work: impl FnOnce(&mut Heap) -> T) -> Result<T, Stuck> {
    with_scratch(|runtime| Ok(work(&mut runtime.heap)))
}

fn with_scratch<T>(work: impl FnOnce(&mut Runtime) -> Result<T, Stuck>) -> Result<T, Stuck> {
    SCRATCH.with_borrow_mut(|scratch| {
        let runtime = match scratch {
            Some(runtime) => runtime,
            None => scratch.insert(Runtime::new(Options::default()).map_err(|_| Stuck::TooLarge)?),
        };
        if runtime.heap.wants_collection() {
            // No generated code runs here, so there is no stack to walk.
            runtime
                .collect(0, |_, _, _, _| {})
                .map_err(|_| Stuck::TooLarge)?;
        }
        work(runtime)
    })
}

struct Lender<'a, 'p> {
    heap: &'a mut Heap,
    store: &'a Store<'p>,
    copies: FxHashMap<Address, Word>,
}

impl<'p> Lender<'_, 'p> {
    /// Functions, signals and tickets become empty blocks.
    fn lend(&mut self, value: &Datum<'p>) -> Result<Word, Stuck> {
        const MOST_BYTES: usize = 64 << 20;
        if self.heap.top > self.heap.limit + MOST_BYTES {
            return Err(Stuck::TooLarge);
        }
        Ok(match value {
            Datum::Int(n) => Word::int(*n),
            Datum::Float(_) | Datum::Time(_) => self.heap.float(value.float()?),
            Datum::Int32(n) => self.heap.int32(*n),
            Datum::Int64(n) => self.heap.int64(*n),
            Datum::Text(bytes) => self.heap.string(bytes),
            Datum::Block(FLOATS_TAG, fields) => self.lend_floats(fields)?,
            Datum::Block(tag, fields) => {
                let fields = fields
                    .iter()
                    .map(|field| self.lend(field))
                    .collect::<Result<Vec<_>, _>>()?;
                self.heap.block(*tag, &fields)
            }
            Datum::Closure(_) => self.heap.block(0, &[]),
            Datum::Moment(_) => Word::UNIT,
            Datum::Object(address) => self.lend_object(*address)?,
        })
    }

    fn lend_floats(&mut self, fields: &[Datum<'p>]) -> Result<Word, Stuck> {
        let numbers = fields
            .iter()
            .map(Datum::float)
            .collect::<Result<Vec<_>, _>>()?;
        Ok(self.heap.floats(numbers.into_iter()))
    }

    fn lend_object(&mut self, address: Address) -> Result<Word, Stuck> {
        if let Some(copy) = self.copies.get(&address) {
            return Ok(*copy);
        }
        let object = self.store.get(address);
        let copy = match object {
            StoredObject::Bytes(bytes) => self.heap.string(bytes),
            StoredObject::Block(FLOATS_TAG, fields) => return self.lend_floats(fields),
            StoredObject::Block(tag, fields) => {
                self.heap.block(*tag, &vec![Word::UNIT; fields.len()])
            }
            StoredObject::Identity => Word::int((Predefined::ALL.len() + address.0) as i64),
            StoredObject::Signal(_) | StoredObject::Ticket(_) => self.heap.block(0, &[]),
        };
        self.copies.insert(address, copy);
        if let StoredObject::Block(_, fields) = object {
            for (index, field) in fields.iter().enumerate() {
                let field = self.lend(field)?;
                self.heap.set_field(copy, index, field);
            }
        }
        Ok(copy)
    }
}

/// These natives change only bytes, and the integers of a generator's state.
fn take_changes<'p>(heap: &Heap, store: &mut Store<'p>, arg: &Datum<'p>, lent: Word) {
    match store.object(arg) {
        Some(StoredObject::Bytes(bytes)) if **bytes != *heap.bytes(lent) => {
            store
                .bytes_mut(arg)
                .into_iter()
                .for_each(|bytes| bytes.copy_from_slice(heap.bytes(lent)));
        }
        Some(StoredObject::Block(..)) => {
            for (field, new) in store
                .fields_mut(arg)
                .into_iter()
                .flatten()
                .zip(lent.fields())
            {
                if let Datum::Int(n) = field {
                    *n = new.as_int();
                }
            }
        }
        _ => {}
    }
}

fn take<'p>(store: &mut Store<'p>, value: Word) -> Datum<'p> {
    match value.shape() {
        None => Datum::Int(value.as_int()),
        Some(Shape::Float) => Datum::Float(value.as_float()),
        Some(Shape::Int32) => Datum::Int32(value.as_sized_int() as i32),
        Some(Shape::Int64) => Datum::Int64(value.as_sized_int()),
        Some(Shape::String) => store.add_bytes(value.to_bytes()),
        Some(_) => {
            let fields = value.fields().map(|field| take(store, field)).collect();
            store.add_block(value.tag(), fields)
        }
    }
}
