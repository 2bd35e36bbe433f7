//! The `natives!` macro, which derives a native's calling convention from its Rust signature, and
//! takes the declaration of its effects.

use std::convert::identity;
use std::ops::Deref;

use crate::abi::native::NativeSignature;
use crate::core::Kind;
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
        use $crate::natives::{Native, Returned};
        extern "C" fn entry(
            runtime: &mut $crate::runtime::Runtime $(, $arg: <$type as $crate::natives::Parameter>::Raw)*
        ) -> <$result as Returned>::Raw {
            let result: $result = self::$name(runtime $(, <$type as $crate::natives::Parameter>::from_raw($arg))*);
            result.into_raw(runtime)
        }
        Native {
            signature: $crate::abi::native::NativeSignature {
                name: stringify!($name),
                parameters: &[$(<$type as $crate::natives::Parameter>::KIND),*],
                result: <$result as Returned>::KIND,
                can_fail: <$result as Returned>::CAN_FAIL,
                effects: effects!($effects $names <$result as Returned>::CAN_FAIL),
            },
            code: || entry as *const () as usize,
            apply: |runtime, values| {
                let &[$($arg),*] = values else { unreachable!("a value for each parameter") };
                let result: $result =
                    self::$name(runtime $(, <$type as $crate::natives::Parameter>::from_value($arg))*);
                $crate::natives::Returned::into_value(result, runtime)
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
