//! Values, environments, and the store that holds all that can change.
//!
//! Everything here is persistent: a copy is cheap, and no later step alters it.

use std::rc::Rc;
use std::sync::Arc;

use crate::ir::core::{Catch, Function, Predefined, Var};
use crate::source::Span;

#[derive(Clone)]
pub enum Value<'p> {
    Int(i64),
    Float(f64),
    /// A float that is a reading of the clock, or a deadline, in a search that forgets the origin
    /// of time.
    Time(f64),
    Int32(i32),
    Int64(i64),
    /// A string literal.
    Text(&'p [u8]),
    Block(u32, Rc<[Value<'p>]>),
    Closure(Rc<Closure<'p>>),
    Object(Address),
}

/// A function with some of its arguments, or a process with all of them.
pub struct Closure<'p> {
    pub function: &'p Function,
    pub env: Env<'p>,
    pub given: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Address(pub usize);

#[derive(Clone)]
pub enum Object<'p> {
    Block(u32, Rc<Vec<Value<'p>>>),
    Bytes(Rc<Vec<u8>>),
    Signal(Rc<Signal<'p>>),
    Ticket(Ticket),
    /// That of an exception constructor.
    Identity,
}

#[derive(Clone)]
pub struct Signal<'p> {
    pub default: Value<'p>,
    /// `None` for a plain signal, which gathers a list.
    pub gather: Option<Value<'p>>,
    pub is_memory: bool,
    /// What has been gathered, if the signal is present.
    pub now: Option<Value<'p>>,
    pub was_present: bool,
    pub last: Value<'p>,
    pub declared: Span,
    /// Its number among the program's top-level signals.
    pub port: Option<usize>,
}

/// The state of a branch that blocks until it is woken or its deadline comes.
#[derive(Clone, Copy, Default)]
pub struct Ticket {
    pub is_ready: bool,
    pub deadline: Option<f64>,
    pub has_expired: bool,
    pub is_zeno: bool,
}

#[derive(Clone, Default)]
pub struct Store<'p>(im::Vector<Object<'p>>);

/// The local variables in scope, innermost first.
#[derive(Clone, Default)]
pub struct Env<'p>(Option<Rc<(Entry<'p>, Env<'p>)>>);

pub enum Entry<'p> {
    Value(Var, Value<'p>),
    Rec(&'p [(Var, Arc<Function>)]),
    /// An exit is in tail position, so its handlers need no more than their environment.
    Exits(&'p Catch),
}

impl<'p> Value<'p> {
    pub const UNIT: Value<'p> = Value::Int(0);

    pub fn bool(b: bool) -> Value<'p> {
        Value::Int(i64::from(b))
    }

    pub fn closure(function: &'p Function, env: Env<'p>) -> Value<'p> {
        Value::Closure(Rc::new(Closure {
            function,
            env,
            given: 0,
        }))
    }

    pub fn exception(known: Predefined, argument: Option<Value<'p>>) -> Value<'p> {
        let head = [
            Value::Int(known as i64),
            Value::Text(known.name().as_bytes()),
        ];
        Value::Block(0, head.into_iter().chain(argument).collect())
    }

    /// Physical equality.
    pub fn is(&self, other: &Value<'p>) -> bool {
        match (self, other) {
            (Value::Int(a), Value::Int(b)) | (Value::Int64(a), Value::Int64(b)) => a == b,
            (Value::Int32(a), Value::Int32(b)) => a == b,
            (Value::Float(a), Value::Float(b)) | (Value::Time(a), Value::Time(b)) => {
                a.to_bits() == b.to_bits()
            }
            (Value::Text(a), Value::Text(b)) => std::ptr::eq(*a, *b),
            (Value::Block(_, a), Value::Block(_, b)) => {
                Rc::ptr_eq(a, b) || a.is_empty() && b.is_empty()
            }
            (Value::Closure(a), Value::Closure(b)) => {
                std::ptr::eq(a.function, b.function) && a.env.identity() == b.env.identity()
            }
            (Value::Object(a), Value::Object(b)) => a == b,
            _ => false,
        }
    }
}

impl<'p> Store<'p> {
    pub fn add(&mut self, object: Object<'p>) -> Address {
        self.0.push_back(object);
        Address(self.0.len() - 1)
    }

    pub fn add_block(&mut self, tag: u32, fields: Vec<Value<'p>>) -> Value<'p> {
        Value::Object(self.add(Object::Block(tag, Rc::new(fields))))
    }

    pub fn add_bytes(&mut self, bytes: Vec<u8>) -> Value<'p> {
        Value::Object(self.add(Object::Bytes(Rc::new(bytes))))
    }

    pub fn get(&self, address: Address) -> &Object<'p> {
        &self.0[address.0]
    }

    /// The tag and the fields of a block, mutable or not.
    pub fn block<'a>(&'a self, value: &'a Value<'p>) -> Option<(u32, &'a [Value<'p>])> {
        match (value, self.object(value)) {
            (Value::Block(tag, fields), _) => Some((*tag, fields)),
            (_, Some(Object::Block(tag, fields))) => Some((*tag, fields)),
            _ => None,
        }
    }

    pub fn bytes<'a>(&'a self, value: &'a Value<'p>) -> Option<&'a [u8]> {
        match (value, self.object(value)) {
            (Value::Text(bytes), _) => Some(bytes),
            (_, Some(Object::Bytes(bytes))) => Some(bytes),
            _ => None,
        }
    }

    /// The elements of a list.
    pub fn elements(&self, list: &Value<'p>) -> Vec<Value<'p>> {
        let (mut elements, mut rest) = (Vec::new(), list);
        while let Some((_, [head, tail])) = self.block(rest) {
            elements.push(head.clone());
            rest = tail;
        }
        elements
    }

    pub fn fields_mut(&mut self, value: &Value<'p>) -> Option<&mut Vec<Value<'p>>> {
        match self.object_mut(value)? {
            Object::Block(_, fields) => Some(Rc::make_mut(fields)),
            _ => None,
        }
    }

    pub fn replace(&mut self, value: &Value<'p>, object: Object<'p>) -> Option<()> {
        self.object_mut(value).map(|old| *old = object)
    }

    pub fn bytes_mut(&mut self, value: &Value<'p>) -> Option<&mut Vec<u8>> {
        match self.object_mut(value)? {
            Object::Bytes(bytes) => Some(Rc::make_mut(bytes)),
            _ => None,
        }
    }

    pub fn signal(&self, address: Address) -> &Signal<'p> {
        match self.get(address) {
            Object::Signal(signal) => signal,
            _ => unreachable!("the address is that of a signal"),
        }
    }

    pub fn signal_mut(&mut self, address: Address) -> &mut Signal<'p> {
        match &mut self.0[address.0] {
            Object::Signal(signal) => Rc::make_mut(signal),
            _ => unreachable!("the address is that of a signal"),
        }
    }

    pub fn ticket(&self, address: Address) -> Ticket {
        match self.get(address) {
            Object::Ticket(ticket) => *ticket,
            _ => unreachable!("the address is that of a ticket"),
        }
    }

    pub fn set_ticket(&mut self, address: Address, ticket: Ticket) {
        self.0.set(address.0, Object::Ticket(ticket));
    }

    pub fn object(&self, value: &Value<'p>) -> Option<&Object<'p>> {
        match value {
            Value::Object(address) => Some(self.get(*address)),
            _ => None,
        }
    }

    fn object_mut(&mut self, value: &Value<'p>) -> Option<&mut Object<'p>> {
        match value {
            Value::Object(address) => self.0.get_mut(address.0),
            _ => None,
        }
    }
}

impl<'p> Env<'p> {
    pub fn with(self, entry: Entry<'p>) -> Env<'p> {
        Env(Some(Rc::new((entry, self))))
    }

    pub fn bind(self, var: Var, value: Value<'p>) -> Env<'p> {
        self.with(Entry::Value(var, value))
    }

    pub fn get(&self, var: Var) -> Option<Value<'p>> {
        self.scopes().find_map(|(entry, scope)| match entry {
            Entry::Value(bound, value) => (*bound == var).then(|| value.clone()),
            Entry::Rec(group) => {
                let (_, function) = group.iter().find(|(bound, _)| *bound == var)?;
                Some(Value::closure(function, scope.clone()))
            }
            Entry::Exits(_) => None,
        })
    }

    /// Each entry, with the environment that starts at it.
    pub fn scopes(&self) -> impl Iterator<Item = (&Entry<'p>, &Env<'p>)> {
        std::iter::successors(Some(self), |env| env.0.as_ref().map(|node| &node.1))
            .filter_map(|env| Some((&env.0.as_ref()?.0, env)))
    }

    fn identity(&self) -> Option<*const (Entry<'p>, Env<'p>)> {
        self.0.as_ref().map(Rc::as_ptr)
    }
}
