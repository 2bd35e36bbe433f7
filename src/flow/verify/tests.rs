//! Breaks a sound graph in each way, and sees the refusal.

use std::sync::Arc;

use super::dominators::{BlockPoint, Dominators};
use super::{BrokenGraph, GraphRule, Outside, Verifier};
use crate::core::{Comparison, CoreExpr, CorePhrase, Kind, Reactive, Vars};
use crate::flow::graph::{
    Atom, Block, BlockExit, BlockId, Callee, ExitKind, FloatOp, FunId, Function, GlobalId, Inst,
    IntOp, Object, Op, Repr, SizedOp, Static, StaticId, Tables, Test, Val,
};
use crate::flow::{Load, Optimiser, Pass, Passes, Settings};
use crate::source::{Sources, Span};

const OWN: FunId = FunId(0);
/// A function of three parameters that is yet to be translated.
const OTHER: FunId = FunId(1);
const UNIT: Atom = Atom::UNIT;
const LESS: Test = Test::Word(Comparison::Less);

/// A graph, and the pass that is said to have left it.
struct Specimen {
    tables: Tables,
    function: Function,
    pass: Pass,
}

impl Specimen {
    /// The graph in [`a_report_names_the_pass_the_function_and_the_rule`], but for its fault.
    fn new() -> Specimen {
        let mut it = Specimen::of_blocks(7);
        let x = it.param(0, Repr::Any);
        let size = it.add(0, Op::Size, &[x], Repr::Int);
        it.exit(
            0,
            ExitKind::Branch(LESS, [1, 2].map(BlockId)),
            &[size, UNIT],
        );
        let float = it.add(1, Op::FloatOfInt, &[size], Repr::Float);
        it.jump(1, 3, &[float]);
        it.jump(2, 3, &[Atom::Float(0)]);
        let joined = it.param(3, Repr::Float);
        it.jump(3, 4, &[]);
        it.block(4).handler = Some(BlockId(6));
        let call = Op::Call(Callee::Known(OTHER));
        let result = it.add(4, call, &[UNIT, x, joined], Repr::Any);
        it.jump(4, 5, &[]);
        it.exit(5, ExitKind::Return, &[result]);
        let raised = it.param(6, Repr::Any);
        it.exit(6, ExitKind::Raise { again: true }, &[raised]);
        it
    }

    fn of_blocks(count: usize) -> Specimen {
        let mut tables = Tables::default();
        tables.names.extend(["own", "other"].map(Arc::from));
        let blocks = vec![Block::new(Vec::new(), None); count];
        let function = Function {
            id: OWN,
            blocks,
            site: None,
            is_step: false,
        };
        let mut it = Specimen {
            tables,
            function,
            pass: Pass::Reuse,
        };
        it.param(0, Repr::Any);
        it
    }

    fn check(&self) -> Result<(), BrokenGraph> {
        let outside = Outside {
            tables: &self.tables,
            parameters: &|id| [2, 3].get(id.0 as usize).copied(),
            native_result: |_| Kind::Int,
        };
        Verifier::default().check(self.pass, std::slice::from_ref(&self.function), outside)
    }

    fn block(&mut self, index: u32) -> &mut Block {
        &mut self.function.blocks[index as usize]
    }

    fn param(&mut self, block: u32, repr: Repr) -> Atom {
        let val = self.tables.fresh(repr);
        self.block(block).params.push(val);
        Atom::Val(val)
    }

    fn add(&mut self, block: u32, op: Op, args: &[Atom], repr: Repr) -> Atom {
        self.function.blocks[block as usize].add(&mut self.tables, op, args, repr)
    }

    fn first_result(&mut self, block: u32) -> Atom {
        Atom::Val(self.block(block).insts[0].result)
    }

    fn exit(&mut self, block: u32, kind: ExitKind, args: &[Atom]) {
        self.block(block).exit = BlockExit::new(kind, args, None);
    }

    fn jump(&mut self, block: u32, target: u32, args: &[Atom]) {
        self.exit(block, ExitKind::Jump(BlockId(target)), args);
    }

    fn give(&mut self, block: u32, value: Atom) {
        self.exit(block, ExitKind::Return, &[value]);
    }

    /// Ends the block with a cut to two new blocks, as graphs may before the pass `cut`.
    fn cut(&mut self, block: u32) {
        self.pass = Pass::Close;
        let [now, later] = [(); 2].map(|()| {
            let param = self.tables.fresh(Repr::Any);
            self.function.blocks.push(Block::new(vec![param], None));
            BlockId(self.function.blocks.len() as u32 - 1)
        });
        self.exit(block, ExitKind::Cut { now, later }, &[]);
    }

    fn pair(&mut self) -> Atom {
        self.add(0, Op::Pair, &[Atom::Float(0); 2], Repr::Pair)
    }
}

#[test]
fn sound_graphs_pass() {
    let mut it = Specimen::new();
    it.check().unwrap();
    it.jump(6, 3, &[UNIT]);
    it.check().unwrap();
    it.cut(5);
    it.check().unwrap();
}

/// Lists ways to break each rule. It does not compile if a rule is left out.
macro_rules! breaches {
    ($it:ident; $($rule:ident: $($edit:block)+)*) => {
        #[test]
        fn each_breach_of_each_rule_is_refused() {
            let _ = |rule| match rule { $(GraphRule::$rule => {})* };
            $($({
                let mut $it = Specimen::new();
                $edit;
                let found = $it.check().map_err(|broken| broken.rule);
                assert_eq!(found, Err(GraphRule::$rule), "{}", stringify!($edit));
            })+)*
        }
    };
}

breaches! { it;
    HasEntry:
        { it.function.blocks.clear() }
        { it.jump(5, 0, &[UNIT, UNIT]) }
    TargetsExist:
        { it.jump(5, 7, &[]) }
        { it.block(5).handler = Some(BlockId(7)) }
    BlocksInOrder:
        { it.block(4).handler = None }
        { it.jump(3, 5, &[]); it.jump(5, 4, &[]) }
    LoopsHaveOneHead:
        { it.jump(5, 2, &[]) }
        { it.block(6).handler = Some(BlockId(6)) }
    BranchTargetsArePrivate:
        { it.jump(1, 2, &[]) }
        { it.cut(5); it.jump(6, 8, &[UNIT]) }
    BranchTargetsTakeNothing:
        { it.param(1, Repr::Any) }
    CasesAreDistinct:
        {
            it.function.blocks.push(Block::new(Vec::new(), None));
            it.exit(0, ExitKind::Switch(vec![(1, BlockId(1)), (1, BlockId(2))], BlockId(7)), &[UNIT])
        }
    HandlersOnlyHandle:
        { it.jump(5, 6, &[UNIT]) }
        { it.param(6, Repr::Any) }
    HandlersAreNotLeft:
        {
            it.block(5).handler = Some(BlockId(6));
            it.exit(5, ExitKind::TailCall(Callee::Known(OWN)), &[UNIT, UNIT])
        }
        { it.block(5).handler = Some(BlockId(6)); it.cut(5) }
    CutsPassOneWord:
        { it.cut(5); it.block(8).params.clear() }
    CutsDoNotNest:
        { it.cut(5); it.cut(7) }
    NoCutRemains:
        { it.cut(5); it.pass = Pass::Cut }
    IdsExist:
        { it.give(5, Atom::Static(StaticId(0))) }
        { it.give(5, Atom::Global(GlobalId(0))) }
        { it.give(5, Atom::Code(FunId(2))) }
        { let id = it.tables.add_function("dropped".into()); it.give(5, Atom::Code(id)) }
        { it.add(5, Op::Call(Callee::Known(FunId(2))), &[UNIT, UNIT], Repr::Any) }
        { it.add(5, Op::SetGlobal(GlobalId(0)), &[UNIT], Repr::Int) }
        { it.block(5).insts.push(Inst::new(Val(99), Op::Now, &[])) }
        { let pair = it.pair(); it.add(5, Op::Lane(2), &[pair], Repr::Float) }
    StaticsAreConstant:
        { it.tables.add_static(Static::Object(Object::Block(0), vec![Atom::Val(Val(0))])) }
        { it.tables.add_static(Static::Object(Object::Block(0), vec![Atom::Static(StaticId(0))])) }
    DefinedOnce:
        { let again = it.block(1).insts[0].clone(); it.block(2).insts.push(again) }
    DefinedBeforeUse:
        { let of_one_side = it.first_result(1); it.give(5, of_one_side) }
        { let maybe_not_reached = it.first_result(4); it.give(6, maybe_not_reached) }
        { it.block(0).insts[0].args[0] = it.first_result(0) }
        { let raised = it.block(6).params[0]; it.give(5, Atom::Val(raised)) }
    NoFreeValue:
        { it.block(0).insts.clear() }
        { it.block(0).insts.clear(); it.pass = Pass::Translate }
    EffectsGiveNothing:
        { let check = it.add(5, Op::CheckDivisor, &[UNIT], Repr::Int); it.give(5, check) }
    NoClosureRemains:
        { it.add(5, Op::Closure(OTHER), &[], Repr::Any) }
        { it.add(5, Op::Partial, &[UNIT, UNIT], Repr::Any) }
        { it.exit(5, ExitKind::TailCall(Callee::Unknown), &[UNIT, UNIT]) }
    Parameters:
        { it.param(0, Repr::Any) }
        { it.function.id = OTHER; it.param(0, Repr::Any); it.function.is_step = true }
    NoPairParameter:
        { let joined = it.block(3).params[0]; it.tables.reprs[joined.0 as usize] = Repr::Pair }
    OperandCount:
        { it.add(5, Op::Int(IntOp::Add), &[UNIT], Repr::Int) }
        { it.add(5, Op::Float(FloatOp::Neg), &[UNIT, UNIT], Repr::Float) }
        { it.add(5, Op::Alloc(Object::Frame), &[UNIT], Repr::Any) }
        { it.exit(5, ExitKind::Return, &[]) }
        { it.block(0).exit.args.pop() }
    OperandRepr:
        { it.give(5, Atom::Bits(1)) }
        { it.add(5, Op::Sized(SizedOp::Narrow), &[Atom::Float(0)], Repr::Bits) }
        { let pair = it.pair(); it.add(5, Op::Float(FloatOp::Add), &[pair, Atom::Float(0)], Repr::Pair) }
        { let pair = it.pair(); it.add(5, Op::Store(0), &[UNIT, pair], Repr::Int) }
        { it.add(5, Op::Choose(Test::Below), &[UNIT, Atom::Float(0), UNIT, UNIT], Repr::Any) }
        { it.add(5, Op::Choose(Test::Below), &[UNIT, Atom::Float(0), UNIT, UNIT], Repr::Float) }
    ResultRepr:
        { it.add(5, Op::Alloc(Object::Block(0)), &[UNIT], Repr::Int) }
        { it.add(5, Op::Native("any".into()), &[], Repr::Any) }
    JumpArguments:
        { it.jump(2, 3, &[]) }
        { it.jump(2, 3, &[Atom::Bits(1)]) }
    CallArguments:
        { it.block(4).insts[0].args.pop() }
        { it.exit(5, ExitKind::TailCall(Callee::Known(OWN)), &[UNIT, Atom::Bits(1)]) }
}

#[test]
fn a_report_names_the_pass_the_function_and_the_rule() {
    let mut it = Specimen::new();
    let of_one_side = it.first_result(1);
    it.give(5, of_one_side);
    let expected = "\
a bug in rml: the pass `reuse` broke the flow graph of `own`
  the rule is that a value is defined on every path to its use
  it fails in b5, at `return(v3)`

function own
  b0(v0, v1):
    v2: int = size(v1)
    b1 else b2 if word.less(v2, 0)
  b1():
    v3: float = float_of_int(v2)
    jump b3(v3)
  b2():
    jump b3(0.0)
  b3(v4: float):
    jump b4()
  b4() raising to b6:
    v5 = call other(0, v1, v4)
    jump b5()
  b5():
    return(v3)
  b6(v6):
    reraise(v6)";
    assert_eq!(it.check().unwrap_err().to_string(), expected);
}

#[test]
fn the_faulty_pass_is_the_one_named() {
    let compile = |passes, faulty| {
        let mut optimiser = Optimiser::new(Settings {
            passes,
            verify: true,
            shuffle: false,
            tampering: None,
            native_result: |_| Kind::Any,
        });
        optimiser.faulty = faulty;
        let (mut vars, sources) = (Vars::default(), &Sources::new());
        let pause = CoreExpr::Reactive(Box::new(Reactive::Pause), Span::default());
        let phrases = vec![CorePhrase::Let(vars.fresh("_", Kind::Int), pause)];
        let load = Load {
            sources,
            exports: &[],
            open_ended: false,
        };
        optimiser
            .batch(&vars, phrases, &load)
            .err()
            .map(|broken| broken.pass)
    };
    assert_eq!(compile(Passes::ALL, None), None);
    // `inline` is a part of `translate`, and `machine` comes before it. They leave no graph.
    for pass in Pass::REQUIRED
        .into_iter()
        .chain(Pass::OPTIONAL)
        .filter(|&pass| pass != Pass::Inline && pass != Pass::Machine)
    {
        assert_eq!(compile(Passes::ALL, Some(pass)), Some(pass));
        let blamed = Pass::REQUIRED.contains(&pass).then_some(pass);
        assert_eq!(compile(Passes::ALL.without(pass), Some(pass)), blamed);
    }
}

/// Walking up the dominators one at a time would take 10¹¹ steps here.
#[test]
fn a_long_chain_under_one_handler_is_checked() {
    const LAST: u32 = 400_000;
    let mut it = Specimen::of_blocks(LAST as usize + 1);
    let x = it.param(0, Repr::Any);
    it.param(LAST, Repr::Any);
    for block in 0..LAST - 1 {
        it.add(block, Op::Size, &[x], Repr::Int);
        it.jump(block, block + 1, &[]);
        it.block(block + 1).handler = Some(BlockId(LAST));
    }
    it.check().unwrap();
}

#[test]
fn dominators_are_the_blocks_on_every_path() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..50 {
        let mut tree = Dominators::new();
        // For each block, a bit for each block that is on every path to it.
        let mut sets = vec![1_u128];
        for block in 1..128_u32 {
            let from = [2, 3].map(|reach| random.u32(block.saturating_sub(reach)..block));
            let [a, b] = from.map(|from| BlockPoint::end(BlockId(from)));
            tree.add_block(tree.common(a, b));
            sets.push((sets[from[0] as usize] & sets[from[1] as usize]) | (1 << block));
        }
        for (below, set) in (0..).zip(sets) {
            for above in 0..128 {
                let [a, b] = [above, below].map(|block| BlockPoint::start(BlockId(block)));
                assert_eq!(tree.dominates(a, b), (set >> above) & 1 == 1);
            }
        }
    }
}
