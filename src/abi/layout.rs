//! The fields of the objects that generated code and the runtime share.

pub mod signal {
    /// The [opening stamp](opening) of the instant of the last emission, plus 1 if the signal was
    /// absent in the instant before that. So it is present if this is at least the opening stamp of
    /// the current instant.
    pub const STAMP: usize = 0;
    /// What was gathered in that instant.
    pub const VALUE: usize = 1;
    /// The first watcher's number in the scheduler, or 0.
    pub const WATCHERS: usize = 2;
    /// `VALUE` as it was before that instant.
    pub const PREVIOUS_VALUE: usize = 3;
    pub const DEFAULT: usize = 4;
    /// A closure. Only a signal with [`GATHER_CALL`] has this field.
    pub const GATHER: usize = 5;

    pub const fn opening(instant: i64) -> i64 {
        2 * instant
    }

    /// The stamp of a signal that was never emitted.
    pub const NEVER: i64 = opening(-2);
    /// Stands for the opening stamp while emissions are put off. No signal reaches it.
    pub const CLOSED: i64 = (1 << 62) - 1;

    /// The bits of a signal's tag that say how it gathers, and their values.
    pub const GATHER_BITS: u32 = 3;
    pub const GATHER_LIST: u32 = 0;
    pub const GATHER_SUM: u32 = 1;
    pub const GATHER_LATEST: u32 = 2;
    pub const GATHER_CALL: u32 = 3;
    /// In the tag of a signal that gathers from its last value.
    pub const MEMORY: u32 = 4;
    /// In the tag of a signal declared without a gather function.
    pub const PLAIN: u32 = 8;

    /// How many fields a signal with this tag has.
    pub const fn size(tag: u32) -> usize {
        GATHER + (tag & GATHER_BITS == GATHER_CALL) as usize
    }

    /// The tags of compound configurations.
    pub const AND: u32 = 0;
    pub const OR: u32 = 1;
}

pub mod closure {
    /// Takes the closure and one argument. A frame's code has the same place and type.
    pub const CODE: usize = 0;
    pub const ARITY: usize = 1;
    /// Takes the closure and all its arguments. Absent when the arity is 1.
    pub const FULL_CODE: usize = 2;

    pub const fn first_captured(arity: usize) -> usize {
        if arity == 1 { 2 } else { 3 }
    }
}

pub mod frame {
    pub const CODE: usize = 0;
    /// The frame that the process returns to, or `()` if it never does.
    pub const PARENT: usize = 1;
    /// In the frame that the branches of a `||` return to: how many have not ended.
    pub const PENDING: usize = 2;
}

/// The block in which a statically scheduled `||` keeps its state. Its frame holds it.
pub mod machine {
    use crate::source::Span;

    /// No value of a program has this tag.
    pub const TAG: u32 = (1 << 24) - 1;
    /// Which of the program's maps describes it.
    pub const NUMBER: usize = 0;
    /// A set of sites is kept in integers that are never negative.
    pub const BITS_PER_WORD: usize = 62;

    #[derive(Clone, Debug)]
    pub struct MachineMap {
        /// From here on, a word of the sites that are ready and one of those that wait, in turns.
        pub first_field: usize,
        /// For each site, where the user's code waits there.
        pub places: Vec<Option<Span>>,
    }
}

/// A channel or a mailbox, as `lib/internal/internal_event.rml` declares them.
pub mod place {
    /// Below 0, minus the scheduler's number for the first branch that waits to receive. Above 0, the
    /// number of the first that waits to send, or how many messages a mailbox has in its backlog.
    pub const LINE: usize = 0;
    /// In a mailbox: the newest chunk of its messages, or `()`.
    pub const BACKLOG: usize = 2;
    /// How many fields a channel and a mailbox have.
    pub const SIZES: [usize; 2] = [2, 3];
}
