//! The `natives!` macro, which derives a native's calling convention from its Rust signature, and
//! takes the declaration of its effects.
#![allow(unsafe_code)]

use std::convert::identity;
use std::ops::Deref;

use crate::abi::Kind;
use crate::abi::native::NativeSignature;
use crate::heap::Word;
use crate::runtime::{Raise, Runtime};

/// A native as the back ends see it. Its code takes the runtime, then the parameters.
pub struct Native {
    pub signature: NativeSignature,
    pub code: fn() -> usize,
    /// The same function on values, for the evaluator. A result of 0 means that it failed.
    pub apply: fn(&mut Runtime, &[Word]) -> Word,
}

impl Deref for Native {
    type Target = NativeSignature;

    fn deref(&self) -> &NativeSignature {
        &self.signature
    }
}

/// Declares functions and lists them in `NATIVES`. The first parameter is the runtime.
///
/// Each function comes after its [`Effects`](crate::abi::native::Effects), in brackets: its `Reach`,
/// then any of `waits`, `makes(State)`, `makes(File)`, `changes(…)`, `closes(…)` and `spawns(…)`,
/// which name parameters. A function that returns a `Result` raises, unless `accidents`,
/// `checks(…)` or `exits` says more exactly how it fails.
macro_rules! natives {
    ($($(#[$meta:meta])* [$($effects:tt)*]
        $vis:vis fn $name:ident($rt:tt: &mut Runtime $(, $arg:tt: $type:ty)* $(,)?)
        $(-> $result:ty)? $body:block)*) => {
        $($(#[$meta])* #[inline]
        $vis fn $name($rt: &mut $crate::runtime::Runtime $(, $arg: $type)*) $(-> $result)? $body)*

        pub(super) const NATIVES: &[$crate::natives::Native] = &[$(
            natives!(@describe $name ($($result)?) {[$($effects)*] [$(stringify!($arg)),*]} [] $($type),*)
        ),*];
    };
    (@describe $name:ident () $($rest:tt)*) => { natives!(@describe $name (()) $($rest)*) };
    // Each expansion of this rule makes a distinct `argument`.
    (@describe $name:ident $result:tt $effects:tt [$($named:tt)*] $type:ty $(, $rest:ty)*) => {
        natives!(@describe $name $result $effects [$($named)* (argument $type)] $($rest),*)
    };
    (@describe $name:ident ($result:ty) {$effects:tt $names:tt} [$(($arg:ident $type:ty))*]) => {{
        #[allow(unused_imports)]
        use $crate::natives::{Native, Parameter, Returned};
        #[inline]
        #[allow(unsafe_code)]
        fn call(runtime: &mut $crate::runtime::Runtime $(, $arg: <$type as Parameter>::Raw)*) -> $result {
            self::$name(runtime $(, {
                // SAFETY: a native never collects. One that takes a slice changes no argument and
                // lets no other code run, as is asserted below.
                unsafe { <$type as Parameter>::from_raw($arg) }
            })*)
        }
        extern "C" fn entry(
            runtime: &mut $crate::runtime::Runtime $(, $arg: <$type as Parameter>::Raw)*
        ) -> <$result as Returned>::Raw {
            call(runtime $(, $arg)*).into_raw(runtime)
        }
        let effects = effects!($effects $names <$result as Returned>::CAN_FAIL);
        assert!(
            effects.changes.is_empty() && !effects.waits || !(false $(|| <$type as Parameter>::IS_SLICE)*),
            "a native that changes an argument or waits takes its strings as `Word`s"
        );
        Native {
            signature: $crate::abi::native::NativeSignature {
                name: stringify!($name),
                parameters: &[$(<$type as Parameter>::KIND),*],
                result: <$result as Returned>::KIND,
                can_fail: <$result as Returned>::CAN_FAIL,
                effects,
            },
            code: || entry as *const () as usize,
            apply: |runtime, values| {
                let &[$($arg),*] = values else { unreachable!("a value for each parameter") };
                let result = call(runtime $(, <$type as Parameter>::to_raw($arg))*);
                Returned::into_value(result, runtime)
            },
        }
    }};
}

/// The effects that a declaration in brackets stands for, given the names of the parameters.
macro_rules! effects {
    ([$reach:ident $(, $word:ident $(($($detail:ident),+))?)*] $names:tt $can_fail:expr) => {{
        use $crate::abi::native::{Effects, Failing, Reach};
        let mut effects = Effects::within(Reach::$reach);
        if $can_fail {
            effects.failure = Failing::Raises;
        }
        $(effects!(@set effects $names $word $($($detail)+)?);)*
        assert!(
            $can_fail != matches!(effects.failure, Failing::Never),
            "only a native that returns a `Result` can fail"
        );
        effects
    }};
    (@set $effects:ident $names:tt waits) => { $effects.waits = true };
    (@set $effects:ident $names:tt accidents) => { $effects.failure = Failing::ByAccident };
    (@set $effects:ident $names:tt exits) => { $effects.failure = Failing::Exits };
    (@set $effects:ident $names:tt makes $what:ident) => {
        $effects.makes = $crate::abi::native::Makes::$what
    };
    (@set $effects:ident $names:tt checks $($name:ident)+) => {
        $effects.failure = Failing::Checks(effects!(@positions $names $($name)+))
    };
    (@set $effects:ident $names:tt $field:ident $($name:ident)+) => {
        $effects.$field = effects!(@positions $names $($name)+)
    };
    (@positions $names:tt $($name:ident)+) => {
        $crate::abi::native::Positions::named(&[$(stringify!($name)),+], &$names)
    };
}

pub trait Parameter {
    type Raw;
    const KIND: Kind;
    /// Whether it points into the heap without borrowing it.
    const IS_SLICE: bool = false;

    /// # Safety
    /// While the result is in use, there is no collection and nothing writes to a string.
    unsafe fn from_raw(raw: Self::Raw) -> Self;
    fn to_raw(value: Word) -> Self::Raw;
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
            unsafe fn from_raw(raw: $raw) -> Self {
                $convert(raw)
            }

            fn to_raw(value: Word) -> $raw {
                $unbox(value)
            }
        }
    )*};
}

parameters! {
    Word, Word, Any, identity, identity;
    i64, Word, Int, identity, Word::as_int;
    bool, Word, Int, identity, Word::as_bool;
    (), Word, Int, identity, |_| ();
    f64, f64, Float, Word::as_float, identity;
}

impl Parameter for &[u8] {
    type Raw = Word;
    const KIND: Kind = Kind::Any;
    const IS_SLICE: bool = true;

    #[inline]
    unsafe fn from_raw(string: Word) -> Self {
        // SAFETY: the caller promises the same.
        unsafe { string.unborrowed_bytes() }
    }

    fn to_raw(string: Word) -> Word {
        string
    }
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
