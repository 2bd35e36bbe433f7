//! The `natives!` macro, which derives a native's calling convention from its Rust signature.

use std::convert::identity;

use crate::core::Kind;
use crate::heap::Word;
use crate::runtime::{Raise, Runtime};

/// A native as the code generator sees it. Its code takes the runtime, then the parameters.
pub struct Native {
    pub name: &'static str,
    pub code: fn() -> usize,
    /// The same function on values, for the evaluator. A result of 0 means that it failed.
    pub apply: fn(&mut Runtime, &[Word]) -> Word,
    /// A `Float` is passed unboxed, in a floating-point register.
    pub parameters: &'static [Kind],
    pub result: Kind,
    /// Whether a result of 0 means that it failed.
    pub can_fail: bool,
}

impl Native {
    /// Whether a background job yields in it, so that the rest of the program may collect.
    pub fn lets_jobs_run(&self) -> bool {
        matches!(self.name, "wait_seconds" | "wait_readable")
    }
}

/// Declares functions and lists them in `NATIVES`. The first parameter is the runtime.
macro_rules! natives {
    ($($(#[$meta:meta])* $vis:vis fn $name:ident($rt:tt: &mut Runtime $(, $arg:tt: $type:ty)* $(,)?)
        $(-> $result:ty)? $body:block)*) => {
        $($(#[$meta])* #[inline]
        $vis fn $name($rt: &mut $crate::runtime::Runtime $(, $arg: $type)*) $(-> $result)? $body)*

        pub(super) const NATIVES: &[$crate::natives::Native] =
            &[$(natives!(@describe $name ($($result)?) [] $($type),*)),*];
    };
    (@describe $name:ident () $($rest:tt)*) => { natives!(@describe $name (()) $($rest)*) };
    // Each expansion of this rule makes a distinct `argument`.
    (@describe $name:ident $result:tt [$($named:tt)*] $type:ty $(, $rest:ty)*) => {
        natives!(@describe $name $result [$($named)* (argument $type)] $($rest),*)
    };
    (@describe $name:ident ($result:ty) [$(($arg:ident $type:ty))*]) => {{
        use $crate::natives::{Native, Returned};
        extern "C" fn entry(
            runtime: &mut $crate::runtime::Runtime $(, $arg: <$type as $crate::natives::Parameter>::Raw)*
        ) -> <$result as Returned>::Raw {
            let result: $result = self::$name(runtime $(, <$type as $crate::natives::Parameter>::from_raw($arg))*);
            result.into_raw(runtime)
        }
        Native {
            name: stringify!($name),
            code: || entry as *const () as usize,
            apply: |runtime, values| {
                let &[$($arg),*] = values else { unreachable!("a value for each parameter") };
                let result: $result =
                    self::$name(runtime $(, <$type as $crate::natives::Parameter>::from_value($arg))*);
                $crate::natives::Returned::into_value(result, runtime)
            },
            parameters: &[$(<$type as $crate::natives::Parameter>::KIND),*],
            result: <$result as Returned>::KIND,
            can_fail: <$result as Returned>::CAN_FAIL,
        }
    }};
}

pub trait Parameter {
    type Raw;
    const KIND: Kind;
    fn from_raw(raw: Self::Raw) -> Self;
    fn from_value(value: Word) -> Self;
}

pub trait Returned: Sized {
    type Raw;
    const KIND: Kind;
    const CAN_FAIL: bool = false;
    fn into_raw(self, runtime: &mut Runtime) -> Self::Raw;
    fn into_value(self, runtime: &mut Runtime) -> Word;
}

macro_rules! parameters {
    ($($type:ty, $raw:ty, $kind:ident, $unbox:expr, $convert:expr;)*) => {$(
        impl Parameter for $type {
            type Raw = $raw;
            const KIND: Kind = Kind::$kind;

            #[inline]
            fn from_raw(raw: $raw) -> Self {
                $convert(raw)
            }

            fn from_value(value: Word) -> Self {
                Self::from_raw($unbox(value))
            }
        }
    )*};
}

parameters! {
    Word, Word, Any, identity, identity;
    &[u8], Word, Any, identity, Word::bytes;
    i64, Word, Int, identity, Word::as_int;
    bool, Word, Int, identity, Word::as_bool;
    (), Word, Int, identity, |_| ();
    f64, f64, Float, Word::as_float, identity;
}

macro_rules! results {
    ($($type:ty, $kind:ident, $convert:expr;)*) => {$(
        impl Returned for $type {
            type Raw = Word;
            const KIND: Kind = Kind::$kind;

            #[inline]
            fn into_raw(self, runtime: &mut Runtime) -> Word {
                self.into_value(runtime)
            }

            #[inline]
            fn into_value(self, runtime: &mut Runtime) -> Word {
                let convert: fn($type, &mut Runtime) -> Word = $convert;
                convert(self, runtime)
            }
        }
    )*};
}

results! {
    Word, Any, |value, _| value;
    i64, Int, |n, _| Word::int(n);
    bool, Int, |b, _| Word::bool(b);
    (), Int, |(), _| Word::UNIT;
    Vec<u8>, Any, |bytes, runtime| runtime.heap.string(&bytes);
    String, Any, |text, runtime| runtime.heap.string(text.as_bytes());
}

impl Returned for f64 {
    type Raw = f64;
    const KIND: Kind = Kind::Float;

    #[inline]
    fn into_raw(self, _: &mut Runtime) -> f64 {
        self
    }

    fn into_value(self, runtime: &mut Runtime) -> Word {
        runtime.heap.float(self)
    }
}

impl<T: Returned> Returned for Result<T, Raise> {
    type Raw = Word;
    const KIND: Kind = if matches!(T::KIND, Kind::Int) {
        Kind::Int
    } else {
        Kind::Any
    };
    const CAN_FAIL: bool = true;

    #[inline]
    fn into_raw(self, runtime: &mut Runtime) -> Word {
        self.into_value(runtime)
    }

    #[inline]
    fn into_value(self, runtime: &mut Runtime) -> Word {
        match self {
            Ok(result) => result.into_value(runtime),
            Err(raise) => {
                runtime.record(raise);
                Word(0)
            }
        }
    }
}
