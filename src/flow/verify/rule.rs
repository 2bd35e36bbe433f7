//! The rules that the verifier checks. The header of [`crate::flow`] gives their reasons.

use std::fmt;

use super::Violation;
use crate::flow::graph::BlockId;

/// Something that holds of every flow graph. It prints as a sentence that says what.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GraphRule {
    HasEntry,
    TargetsExist,
    BlocksInOrder,
    LoopsHaveOneHead,
    BranchTargetsArePrivate,
    BranchTargetsTakeNothing,
    CasesAreDistinct,
    HandlersOnlyHandle,
    HandlersAreNotLeft,
    CutsPassOneWord,
    CutsDoNotNest,
    NoCutRemains,
    IdsExist,
    StaticsAreConstant,
    DefinedOnce,
    DefinedBeforeUse,
    NoFreeValue,
    EffectsGiveNothing,
    NoClosureRemains,
    Parameters,
    NoPairParameter,
    OperandCount,
    OperandRepr,
    ResultRepr,
    JumpArguments,
    CallArguments,
}

impl fmt::Display for GraphRule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            GraphRule::HasEntry => "a function has an entry block, to which no edge leads",
            GraphRule::TargetsExist => "every edge leads to a block of the function",
            GraphRule::BlocksInOrder => "every block but the entry is reached from an earlier one",
            GraphRule::LoopsHaveOneHead => {
                "an edge that goes backwards is a jump to a block that is on every path to it"
            }
            GraphRule::BranchTargetsArePrivate => {
                "the target of a branch, a switch or a cut has no other way in"
            }
            GraphRule::BranchTargetsTakeNothing => {
                "the target of a branch or a switch has no parameter"
            }
            GraphRule::CasesAreDistinct => "the cases of a switch are distinct",
            GraphRule::HandlersOnlyHandle => {
                "a handler is entered only by raising, and its one parameter is any word"
            }
            GraphRule::HandlersAreNotLeft => "a block with a handler makes no tail call and no cut",
            GraphRule::CutsPassOneWord => {
                "a cut is in a process, and each of its sides has one parameter, which is any word"
            }
            GraphRule::CutsDoNotNest => "what hands over the frame of a cut makes no other cut",
            GraphRule::NoCutRemains => "nothing waits once processes are cut into steps",
            GraphRule::IdsExist => {
                "every value, global, static object and function that is named exists"
            }
            GraphRule::StaticsAreConstant => {
                "a static object holds only constants and earlier static objects"
            }
            GraphRule::DefinedOnce => "a value is defined once",
            GraphRule::DefinedBeforeUse => "a value is defined on every path to its use",
            GraphRule::NoFreeValue => {
                "a function uses only its own values, and those of its creators until it is closed"
            }
            GraphRule::EffectsGiveNothing => "the result of a store or of a check is not used",
            GraphRule::NoClosureRemains => {
                "closures and unknown calls are spelt out once functions are closed"
            }
            GraphRule::Parameters => {
                "a function has the parameters that its callers expect, and a step has two"
            }
            GraphRule::NoPairParameter => "a pair of floats is never a parameter",
            GraphRule::OperandCount => {
                "an operation or an exit has the number of operands that it takes"
            }
            GraphRule::OperandRepr => "an operand has a representation that its operation takes",
            GraphRule::ResultRepr => "a result has the representation that its operation gives",
            GraphRule::JumpArguments => {
                "the arguments of a jump match the parameters of its target"
            }
            GraphRule::CallArguments => {
                "the arguments of a known call match the parameters of its function"
            }
        })
    }
}

impl GraphRule {
    pub(super) fn require(self, holds: bool) -> Result<(), GraphRule> {
        if holds { Ok(()) } else { Err(self) }
    }

    pub(super) fn in_block(self, block: BlockId) -> Violation {
        Violation {
            rule: self,
            block,
            line: None,
        }
    }

    pub(super) fn at(self, block: BlockId, line: usize) -> Violation {
        Violation {
            rule: self,
            block,
            line: Some(line),
        }
    }
}
