"""A Pyomo expression as a program over its leaves and constants, and that program as a CasADi expression.

Expressions of one form have equal programs, whatever their leaves: the same equation at each point of a mesh, or in
each stage of a belt. So one translation, and one differentiation, serves them all.
"""

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import casadi as ca
from pyomo.core import expr as pe
from pyomo.core.expr.numvalue import native_numeric_types, value

from dryzone.errors import CaseError

Program = tuple[Any, ...]  # each step is LEAF, CONSTANT, or an operation with the earlier steps that it takes

LEAF, CONSTANT, _NAMED, _FUNCTION, _COMPARISON, _CHOICE, _LOG10 = range(-7, 0)
_LONG_SUM = 9

# SX.binary and SX.unary are several times faster than the overloaded operators.
_binary, _unary = ca.SX.binary, ca.SX.unary

_OPERATIONS = (
    (pe.SumExpression, ca.OP_ADD),
    (pe.NPV_SumExpression, ca.OP_ADD),
    (pe.ProductExpression, ca.OP_MUL),
    (pe.DivisionExpression, ca.OP_DIV),
    (pe.PowExpression, ca.OP_POW),
    (pe.EqualityExpression, ca.OP_EQ),
    (pe.NegationExpression, ca.OP_NEG),
    (pe.InequalityExpression, _COMPARISON),
    (pe.Expr_ifExpression, _CHOICE),
    (pe.UnaryFunctionExpression, _FUNCTION),
)
_NAMES = ("exp", "log", "sqrt", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "ceil", "floor")
_FUNCTIONS = {name: getattr(ca, f"OP_{name.upper()}") for name in (*_NAMES, "asinh", "acosh", "atanh")}
_FUNCTIONS |= {"abs": ca.OP_FABS, "log10": _LOG10}
_UNARY = {ca.OP_NEG, *_FUNCTIONS.values()}
_of_class: dict[type, int] = {}


class Trace(NamedTuple):
    program: Program
    leaves: list[Any]  # variables and mutable parameters
    constants: list[float]


def _operation(node: Any) -> int:
    if node.is_named_expression_type():
        return _NAMED
    if not node.is_expression_type():
        return LEAF
    for kind, operation in _OPERATIONS:
        if isinstance(node, kind):
            return operation
    raise CaseError(
        f"The model uses {node.getname()}, which dryzone cannot differentiate. "
        "Write it with arithmetic, Expr_if and Pyomo's own functions."
    )


def trace(root: Any, named: dict[int, tuple[Any, Any]], in_parts: bool = False) -> Trace:
    """`named` collects the named expressions on the way, each with what it stood for.

    `in_parts` stops at what is likely to repeat, and takes it as a leaf: the terms of a long sum, and the members of
    an indexed Expression.
    """
    program: list[Any] = []
    leaves: list[Any] = []
    constants: list[float] = []
    steps: dict[int, int] = {}

    def as_leaf(node: Any) -> int:
        if node.__class__ in native_numeric_types or not node.is_expression_type() or id(node) in steps:
            return visit(node)
        leaves.append(node)
        program.append(LEAF)
        steps[id(node)] = len(program) - 1
        return len(program) - 1

    def visit(node: Any) -> int:
        kind = node.__class__
        if kind in native_numeric_types or kind is bool:
            constants.append(node)
            program.append(CONSTANT)
            return len(program) - 1
        step = steps.get(id(node))
        if step is not None:
            return step
        operation = _of_class.get(kind)
        if operation is None:
            operation = _of_class[kind] = _operation(node)
        if operation >= 0:
            arguments = node.args
            program.append((operation, *map(as_leaf if in_parts and len(arguments) >= _LONG_SUM else visit, arguments)))
        elif operation == LEAF:
            if not node.is_variable_type() and (node.is_constant() or not node.is_parameter_type()):
                return visit(float(value(node)))
            leaves.append(node)
            program.append(LEAF)
        elif operation == _NAMED:
            if in_parts and node.index() is not None:
                return as_leaf(node)
            if node.expr is None:
                raise CaseError(f"The expression {node.name} is empty. Give it a value.")
            named[id(node)] = node, node.expr
            step = steps[id(node)] = visit(node.expr)
            return step
        else:
            if operation == _FUNCTION:
                operation = _FUNCTIONS[node.getname()]
            elif operation == _COMPARISON:
                operation = ca.OP_LT if node.strict else ca.OP_LE
            program.append((operation, *map(visit, node.args)))
        step = steps[id(node)] = len(program) - 1
        return step

    visit(root)
    return Trace(tuple(program), leaves, constants)


def replay(program: Program, leaves: Sequence[ca.SX], constants: Sequence[ca.SX]) -> ca.SX:
    next_leaf, next_constant = iter(leaves), iter(constants)
    results: list[ca.SX] = []
    for step in program:
        if step.__class__ is int:
            results.append(next(next_leaf if step == LEAF else next_constant))
        else:
            results.append(_operate(step[0], [results[at] for at in step[1:]]))
    return results[-1]


def _operate(operation: int, arguments: list[ca.SX]) -> ca.SX:
    if operation == _CHOICE:
        return ca.if_else(*arguments)
    if operation in _UNARY:
        return ca.log10(arguments[0]) if operation == _LOG10 else _unary(operation, arguments[0])
    if len(arguments) == 2:
        return _binary(operation, *arguments)
    return reduce(lambda a, b: _binary(operation, a, b), arguments or [ca.SX(0.0)])
