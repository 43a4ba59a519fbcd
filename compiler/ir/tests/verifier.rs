//! Breaks each invariant of the verifier in a body that is otherwise sound.

use luauc_ir::code::FunctionId;
use luauc_ir::constants::{Constant, EMPTY_STRING};
use luauc_ir::ssa::{
    Block, BlockId, Body, ENTRY, End, Exit, ExitFrame, ExitId, Level, Op, Site, SiteId, Type, Value, verify,
};

const THEN: BlockId = BlockId(1);
const ELSE: BlockId = BlockId(2);
const JOIN: BlockId = BlockId(3);

const PARAMETER: Value = Value(0);
const TEST: Value = Value(1);
const TABLE: Value = Value(2);
const FIELD: Value = Value(3);
const CELL: Value = Value(4);
const PHI: Value = Value(5);
const LAST: Value = Value(6);

const EXIT: ExitId = ExitId(0);
const SITE: SiteId = SiteId(0);

/// Returns a field of its parameter if that is truthy, and otherwise a new cell.
fn diamond() -> Body {
    let mut body = Body::default();
    body.add(Op::Parameter(1), &[], Type::ANY);
    body.add(Op::IsTruthy, &[PARAMETER], Type::Bool);
    body.add(Op::Guard, &[PARAMETER], Type::TABLE);
    body.add(Op::GetField(EMPTY_STRING), &[TABLE], Type::ANY);
    body.add(Op::NewCell, &[PARAMETER], Type::ANY);
    body.add(Op::Phi, &[FIELD, CELL], Type::ANY);
    body.add(Op::IsTruthy, &[PARAMETER], Type::Bool);
    (body[TABLE].exit, body[FIELD].exit, body[CELL].site) = (Some(EXIT), Some(EXIT), Some(SITE));

    let function = FunctionId(0);
    body.exits = vec![Exit {
        frames: vec![ExitFrame { function, point: 0, registers: vec![(1, PARAMETER)] }],
        results: None,
        objects: vec![],
    }];
    body.sites = vec![Site { levels: vec![Level { function, line: 1, closure: None }], kept: vec![PARAMETER] }];
    body.blocks = vec![
        Block { predecessors: vec![], nodes: vec![PARAMETER, TEST], end: End::Branch(TEST, THEN, ELSE), weight: None },
        Block { predecessors: vec![ENTRY], nodes: vec![TABLE, FIELD], end: End::Jump(JOIN), weight: None },
        Block { predecessors: vec![ENTRY], nodes: vec![CELL], end: End::Jump(JOIN), weight: None },
        Block { predecessors: vec![THEN, ELSE], nodes: vec![PHI, LAST], end: End::Return(PHI), weight: None },
    ];
    body.order = vec![ENTRY, THEN, ELSE, JOIN];
    body
}

#[test]
fn a_sound_body_passes() {
    assert_eq!(verify(&diamond()), Ok(()));
}

macro_rules! refusals {
    ($($name:ident: |$body:ident| $damage:expr => $message:literal;)*) => {$(
        #[test]
        fn $name() {
            let mut $body = diamond();
            $damage;
            assert_eq!(verify(&$body), Err($message.into()));
        }
    )*};
}

refusals! {
    a_block_has_an_end: |body| body[JOIN].end = End::Unreachable => "b3 has no end";
    a_target_lists_the_jump: |body| body[JOIN].predecessors.pop() => "b3 does not list its predecessor b2";
    a_predecessor_leads_to_the_block: |body| body[ELSE].end = End::Return(CELL)
        => "b3 lists b2, which does not lead to it";
    a_branch_is_the_only_way_into_its_target: |body| body[ENTRY].end = End::Branch(TEST, THEN, JOIN)
        => "b0 is not the only predecessor of b3";
    a_branch_tests_a_boolean: |body| body[ENTRY].end = End::Branch(PARAMETER, THEN, ELSE)
        => "b0 branches on a value that is no unboxed boolean";
    a_result_is_boxed: |body| body[JOIN].end = End::Return(TEST) => "b3 returns a value that is not boxed";

    phis_come_first: |body| body[JOIN].nodes.reverse() => "the phi v5 comes after another operation";
    a_phi_has_an_input_for_each_edge: |body| body[PHI].inputs.pop()
        => "the phi v5 does not have one input for each predecessor";
    the_inputs_of_a_phi_have_its_type: |body| body[PHI].ty = Type::TABLE => "v5 (Phi) has the wrong operands";

    a_value_is_defined_once: |body| body[JOIN].nodes.push(TEST) => "v1 is placed twice";
    a_value_is_defined_at_all: |body| body[THEN].nodes.remove(0) => "v2 is used in b1 before it is defined";
    a_definition_comes_first_in_its_block: |body| body[ENTRY].nodes.reverse()
        => "v0 is used in b0 before it is defined";
    a_definition_is_on_every_path: |body| body[LAST].inputs[0] = FIELD => "v3 is used in b3 before it is defined";
    the_input_of_a_phi_is_defined_on_its_edge: |body| body[PHI].inputs.reverse()
        => "v4 is used in b1 before it is defined";
    the_operand_of_an_end_is_defined: |body| body[JOIN].end = End::Return(CELL)
        => "v4 is used in b3 before it is defined";
    the_registers_of_an_exit_are_defined: |body| body[EXIT].frames[0].registers[0].1 = FIELD
        => "v3 is used in b1 before it is defined";
    the_results_of_an_exit_are_defined: |body| body[EXIT].results = Some(vec![CELL])
        => "v4 is used in b1 before it is defined";
    the_values_of_a_site_are_defined: |body| body[SITE].kept.push(TABLE) => "v2 is used in b2 before it is defined";

    an_operand_is_boxed_if_it_must_be: |body| body[CELL].inputs[0] = TEST => "v4 (NewCell) has the wrong operands";
    an_operand_is_unboxed_if_it_must_be: |body| body[LAST].op = Op::Not => "v6 (Not) has the wrong operands";
    a_guard_keeps_the_way_a_value_is_held: |body| body[TABLE].ty = Type::Number => "v2 (Guard) has the wrong operands";
    a_read_with_an_exit_is_of_a_table: |body| body[FIELD].inputs[0] = PARAMETER
        => "v3 (GetField(StringId(0))) has the wrong operands";

    a_guard_has_an_exit: |body| body[TABLE].exit = None => "v2 (Guard) needs an exit";
    an_allocation_has_a_site: |body| body[CELL].site = None => "v4 (NewCell) needs a site";
    a_read_has_an_exit_or_a_site: |body| body[FIELD].exit = None
        => "v3 (GetField(StringId(0))) needs either an exit or a site";
    a_read_does_not_have_both: |body| body[FIELD].site = Some(SITE)
        => "v3 (GetField(StringId(0))) needs either an exit or a site";
}

#[test]
fn a_constant_needs_no_definition() {
    let mut body = diamond();
    body[JOIN].end = End::Return(body.add(Op::Constant(Constant::Nil), &[], Type::ANY));
    assert_eq!(verify(&body), Ok(()));
}
