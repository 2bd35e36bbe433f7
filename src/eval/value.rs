//! Values, environments, and the store that holds all that can change.
//!
//! Everything here is persistent: a copy is cheap, and no later step alters it.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use super::footprint::{StepFootprint, Touch};
use super::state::Stuck;
use crate::abi::time::Ticks;
use crate::core::{Catch, CoreFunction, Predefined, Var};
use crate::source::Span;

#[derive(Clone)]
pub enum Datum<'p> {
    Int(i64),
    Float(f64),
    /// A float that is a reading of the clock, or a deadline, in a search that forgets the origin
    /// of time.
    Time(f64),
    /// A `moment` of the library.
    Moment(Ticks),
    Int32(i32),
    Int64(i64),
    /// A string literal.
    Text(&'p [u8]),
    Block(u32, Rc<[Datum<'p>]>),
    Closure(Rc<Closure<'p>>),
    Object(Address),
}

/// A function with some of its arguments, or a process with all of them.
pub struct Closure<'p> {
    pub function: &'p CoreFunction,
    pub env: Env<'p>,
    pub given: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Address(pub usize);

#[derive(Clone)]
pub enum StoredObject<'p> {
    Block(u32, Rc<Vec<Datum<'p>>>),
    Bytes(Rc<Vec<u8>>),
    Signal(Rc<Signal<'p>>),
    Ticket(Ticket),
    /// That of an exception constructor.
    Identity,
}

#[derive(Clone)]
pub struct Signal<'p> {
    pub default: Datum<'p>,
    /// `None` for a plain signal, which gathers a list.
    pub gather: Option<Datum<'p>>,
    pub is_memory: bool,
    /// What has been gathered, if the signal is present.
    pub now: Option<Datum<'p>>,
    pub was_present: bool,
    pub last: Datum<'p>,
    pub declared: Span,
    /// Its number among the program's top-level signals.
    pub port: Option<usize>,
}

/// The state of a branch that blocks until it is woken or its deadline comes.
#[derive(Clone, Copy, Default)]
pub struct Ticket {
    pub is_ready: bool,
    pub deadline: Option<Ticks>,
    /// Whether its timer stands still while it is suspended, and meanwhile the time that it has left.
    pub is_working: bool,
    pub left: Option<Ticks>,
    pub has_expired: bool,
    pub is_zeno: bool,
}

#[derive(Clone, Default)]
pub struct Store<'p> {
    objects: im::Vector<StoredObject<'p>>,
    /// Where accesses are noted, while a search wants them.
    footprint: Option<Rc<RefCell<StepFootprint>>>,
}

/// The local variables in scope, innermost first.
#[derive(Clone, Default)]
pub struct Env<'p>(Option<Rc<(EnvEntry<'p>, Env<'p>)>>);

pub enum EnvEntry<'p> {
    Value(Var, Datum<'p>),
    Rec(&'p [(Var, Arc<CoreFunction>)]),
    /// An exit is in tail position, so its handlers need no more than their environment.
    Exits(&'p Catch),
}

impl<'p> Datum<'p> {
    pub const UNIT: Datum<'p> = Datum::Int(0);

    pub fn bool(b: bool) -> Datum<'p> {
        Datum::Int(i64::from(b))
    }

    pub fn closure(function: &'p CoreFunction, env: Env<'p>) -> Datum<'p> {
        Datum::Closure(Rc::new(Closure {
            function,
            env,
            given: 0,
        }))
    }

    pub fn exception(known: Predefined, argument: Option<Datum<'p>>) -> Datum<'p> {
        let head = [
            Datum::Int(known as i64),
            Datum::Text(known.name().as_bytes()),
        ];
        Datum::Block(0, head.into_iter().chain(argument).collect())
    }

    /// Physical equality.
    pub fn is(&self, other: &Datum<'p>) -> bool {
        match (self, other) {
            (Datum::Int(a), Datum::Int(b)) | (Datum::Int64(a), Datum::Int64(b)) => a == b,
            (Datum::Int32(a), Datum::Int32(b)) => a == b,
            (Datum::Float(a), Datum::Float(b)) | (Datum::Time(a), Datum::Time(b)) => {
                a.to_bits() == b.to_bits()
            }
            (Datum::Text(a), Datum::Text(b)) => std::ptr::eq(*a, *b),
            (Datum::Block(_, a), Datum::Block(_, b)) => {
                Rc::ptr_eq(a, b) || a.is_empty() && b.is_empty()
            }
            (Datum::Closure(a), Datum::Closure(b)) => {
                std::ptr::eq(a.function, b.function) && a.env.identity() == b.env.identity()
            }
            (Datum::Object(a), Datum::Object(b)) => a == b,
            _ => false,
        }
    }
}

impl<'p> Store<'p> {
    pub fn add(&mut self, object: StoredObject<'p>) -> Address {
        self.objects.push_back(object);
        Address(self.objects.len() - 1)
    }

    /// How many objects have been made.
    pub fn size(&self) -> usize {
        self.objects.len()
    }

    pub fn start_footprint(&mut self) {
        let footprint = StepFootprint {
            fresh: self.size(),
            ..StepFootprint::default()
        };
        self.footprint = Some(Rc::new(footprint.into()));
    }

    pub fn take_footprint(&mut self) -> StepFootprint {
        self.footprint
            .take()
            .map(|shared| shared.take())
            .unwrap_or_default()
    }

    pub fn forget_touches(&self) {
        if let Some(footprint) = &self.footprint {
            footprint.borrow_mut().touches.clear();
        }
    }

    /// Notes a write of `Touch::OUTPUT` or `Touch::EVERYTHING`.
    pub fn affect(&self, what: u32) {
        self.note(Address(what as usize), Touch::WHOLE, true);
    }

    /// Notes that the running branch was the last of its `||`, and goes on after it.
    pub fn note_join(&self) {
        if let Some(footprint) = &self.footprint {
            footprint.borrow_mut().joins += 1;
        }
    }

    fn note(&self, address: Address, element: u32, writes: bool) {
        if let Some(footprint) = &self.footprint {
            footprint.borrow_mut().add(Touch {
                object: address.0 as u32,
                element,
                writes,
            });
        }
    }

    pub fn add_block(&mut self, tag: u32, fields: Vec<Datum<'p>>) -> Datum<'p> {
        Datum::Object(self.add(StoredObject::Block(tag, Rc::new(fields))))
    }

    pub fn add_bytes(&mut self, bytes: Vec<u8>) -> Datum<'p> {
        Datum::Object(self.add(StoredObject::Bytes(Rc::new(bytes))))
    }

    pub fn get(&self, address: Address) -> &StoredObject<'p> {
        self.note(address, Touch::WHOLE, false);
        &self.objects[address.0]
    }

    /// The tag and the fields of a block, mutable or not.
    pub fn block<'a>(&'a self, value: &'a Datum<'p>) -> Option<(u32, &'a [Datum<'p>])> {
        match (value, self.object(value)) {
            (Datum::Block(tag, fields), _) => Some((*tag, fields)),
            (_, Some(StoredObject::Block(tag, fields))) => Some((*tag, fields)),
            _ => None,
        }
    }

    /// The same without noting a read, for the tag and the size.
    pub fn outline<'a>(&'a self, value: &'a Datum<'p>) -> Option<(u32, &'a [Datum<'p>])> {
        match value {
            Datum::Block(tag, fields) => Some((*tag, fields)),
            Datum::Object(address)
                if let StoredObject::Block(tag, fields) = &self.objects[address.0] =>
            {
                Some((*tag, fields))
            }
            _ => None,
        }
    }

    pub fn element(&self, array: &Datum<'p>, index: usize) -> Option<Datum<'p>> {
        if let Datum::Object(address) = array {
            self.note(*address, index as u32, false);
        }
        self.outline(array)?.1.get(index).cloned()
    }

    pub fn element_mut(&mut self, array: &Datum<'p>, index: usize) -> Option<&mut Datum<'p>> {
        let Datum::Object(address) = array else {
            return None;
        };
        self.note(*address, index as u32, true);
        match &mut self.objects[address.0] {
            StoredObject::Block(_, fields) => Rc::make_mut(fields).get_mut(index),
            _ => None,
        }
    }

    pub fn bytes<'a>(&'a self, value: &'a Datum<'p>) -> Option<&'a [u8]> {
        match (value, self.object(value)) {
            (Datum::Text(bytes), _) => Some(bytes),
            (_, Some(StoredObject::Bytes(bytes))) => Some(bytes),
            _ => None,
        }
    }

    /// The elements of a list, unless it is cyclic.
    pub fn elements(&self, list: &Datum<'p>) -> Result<Vec<Datum<'p>>, Stuck> {
        let (mut elements, mut rest, mut stored) = (Vec::new(), list, 0);
        while let Some((_, [head, tail])) = self.block(rest) {
            // Only a cell in the store can close a cycle.
            stored += usize::from(matches!(rest, Datum::Object(_)));
            if stored > self.size() {
                return Err(Stuck::TooLarge);
            }
            elements.push(head.clone());
            rest = tail;
        }
        Ok(elements)
    }

    pub fn fields_mut(&mut self, value: &Datum<'p>) -> Option<&mut Vec<Datum<'p>>> {
        match self.object_mut(value)? {
            StoredObject::Block(_, fields) => Some(Rc::make_mut(fields)),
            _ => None,
        }
    }

    pub fn replace(&mut self, value: &Datum<'p>, object: StoredObject<'p>) -> Option<()> {
        self.object_mut(value).map(|old| *old = object)
    }

    pub fn bytes_mut(&mut self, value: &Datum<'p>) -> Option<&mut Vec<u8>> {
        match self.object_mut(value)? {
            StoredObject::Bytes(bytes) => Some(Rc::make_mut(bytes)),
            _ => None,
        }
    }

    pub fn signal(&self, address: Address) -> &Signal<'p> {
        match self.get(address) {
            StoredObject::Signal(signal) => signal,
            _ => unreachable!("the address is that of a signal"),
        }
    }

    pub fn signal_mut(&mut self, address: Address) -> &mut Signal<'p> {
        self.note(address, Touch::WHOLE, true);
        match &mut self.objects[address.0] {
            StoredObject::Signal(signal) => Rc::make_mut(signal),
            _ => unreachable!("the address is that of a signal"),
        }
    }

    pub fn ticket(&self, address: Address) -> Ticket {
        match self.get(address) {
            StoredObject::Ticket(ticket) => *ticket,
            _ => unreachable!("the address is that of a ticket"),
        }
    }

    pub fn set_ticket(&mut self, address: Address, ticket: Ticket) {
        self.note(address, Touch::WHOLE, true);
        self.objects.set(address.0, StoredObject::Ticket(ticket));
    }

    /// It counts as a read of a block or of bytes. Of the others, only the kind may be looked at.
    pub fn object(&self, value: &Datum<'p>) -> Option<&StoredObject<'p>> {
        let Datum::Object(address) = value else {
            return None;
        };
        let object = &self.objects[address.0];
        if matches!(object, StoredObject::Block(..) | StoredObject::Bytes(_)) {
            self.note(*address, Touch::WHOLE, false);
        }
        Some(object)
    }

    fn object_mut(&mut self, value: &Datum<'p>) -> Option<&mut StoredObject<'p>> {
        let Datum::Object(address) = value else {
            return None;
        };
        self.note(*address, Touch::WHOLE, true);
        self.objects.get_mut(address.0)
    }
}

impl<'p> Env<'p> {
    pub fn with(self, entry: EnvEntry<'p>) -> Env<'p> {
        Env(Some(Rc::new((entry, self))))
    }

    pub fn bind(self, var: Var, value: Datum<'p>) -> Env<'p> {
        self.with(EnvEntry::Value(var, value))
    }

    pub fn get(&self, var: Var) -> Option<Datum<'p>> {
        self.scopes().find_map(|(entry, scope)| match entry {
            EnvEntry::Value(bound, value) => (*bound == var).then(|| value.clone()),
            EnvEntry::Rec(group) => {
                let (_, function) = group.iter().find(|(bound, _)| *bound == var)?;
                Some(Datum::closure(function, scope.clone()))
            }
            EnvEntry::Exits(_) => None,
        })
    }

    /// Each entry, with the environment that starts at it.
    pub fn scopes(&self) -> impl Iterator<Item = (&EnvEntry<'p>, &Env<'p>)> {
        std::iter::successors(Some(self), |env| env.0.as_ref().map(|node| &node.1))
            .filter_map(|env| Some((&env.0.as_ref()?.0, env)))
    }

    fn identity(&self) -> Option<*const (EnvEntry<'p>, Env<'p>)> {
        self.0.as_ref().map(Rc::as_ptr)
    }
}
