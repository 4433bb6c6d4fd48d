"""Parameters and functions, and the evaluation of expressions among them."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from crosscut.errors import InputError
from crosscut.netlist import functions
from crosscut.netlist.cards import Card, NetlistError, Notes, refusal
from crosscut.netlist.functions import CONSTANTS, Quantity, constant
from crosscut.netlist.limits import DEEPEST_EVALUATION, FUNCTION_STEPS_PER_EXPRESSION, MOST_FUNCTION_STEPS
from crosscut.netlist.numbers import ONE, Literal, in_range, literal
from crosscut.netlist.syntax import Call, Chain, Expression, Probe, parse_expression

_VARIABLES = {"time": "time", "s": "frequency", "hertz": "frequency", "temper": "temperature"}


class Formula(NamedTuple):
    """The text of a parameter, or of a function with the names of its arguments."""

    text: str
    card: Card
    arguments: tuple[str, ...] = ()


@dataclass
class Effort:
    """What all the scopes of one netlist have left to spend."""

    steps: int = MOST_FUNCTION_STEPS
    depth: int = 0
    calls: int = 0


class Scope:
    """The names of one subcircuit instance. As in ngspice, it also sees those of its callers."""

    def __init__(self, notes: Notes, outer: Scope | None = None) -> None:
        self.notes, self.outer = notes, outer
        self.effort: Effort = outer.effort if outer else Effort()
        self.formulas: dict[str, Formula] = {}
        self.functions: dict[str, Formula] = {}
        self.values: dict[str, Fraction | NetlistError] = {}
        self.used: set[str] = set()
        self._pending: set[str] = set()

    def settle(self) -> None:
        """Evaluate the parameters in their order, which keeps long chains shallow. Errors wait for a use."""
        for name in self.formulas:
            self._resolve(name)

    def knows(self, name: str) -> bool:
        key = name.lower()
        return (
            key in self.values
            or key in self.formulas
            or (self.outer.knows(key) if self.outer else key in CONSTANTS)
        )

    def number(self, text: str, card: Card) -> Fraction:
        value = self.quantity(text, card)
        if not isinstance(value, Fraction):
            raise InputError("this value cannot depend on the circuit's voltages or currents")
        return in_range(value)

    def quantity(self, text: str, card: Card) -> Quantity:
        self.effort.steps += FUNCTION_STEPS_PER_EXPRESSION
        return self._evaluate(literal(text) or parse_expression(text), card, {})

    def _evaluate(self, expression: Expression, card: Card, bound: dict[str, Quantity]) -> Quantity:
        effort = self.effort
        effort.steps -= effort.calls > 0
        if effort.steps < 0:
            raise InputError("the functions call each other more often than the limit allows")
        if effort.depth >= DEEPEST_EVALUATION:
            raise InputError(
                f"parameters and functions nest more than {DEEPEST_EVALUATION} deep, which is the limit"
            )
        effort.depth += 1
        try:
            match expression:
                case Literal(value, topic, remark):
                    if remark:
                        self.notes.add(card, remark, topic)
                    return value
                case Probe():
                    return {expression: ONE}
                case Chain(first, rest):
                    total = self._evaluate(first, card, bound)
                    for sign, operand in rest:
                        self._note_operator(sign, card)
                        total = functions.operate(sign, total, self._evaluate(operand, card, bound))
                    return total
                case Call():
                    return self._call(expression, card, bound)
                case _:
                    return bound[key] if (key := expression.lower()) in bound else self._parameter(expression)
        finally:
            effort.depth -= 1

    def _note_operator(self, sign: str, card: Card) -> None:
        if sign == "^":
            self.notes.add(card, "^ is read as a power, as in ngspice; in LTspice it is exclusive or")

    def _call(self, call: Call, card: Card, bound: dict[str, Quantity]) -> Quantity:
        name, given = call
        home: Scope | None = self
        while home and name not in home.functions:
            home = home.outer
        if home is None and name in ("if", "ternary_fcn") and len(given) == 3:
            chosen = given[1] if constant(self._evaluate(given[0], card, bound)) else given[2]
            return self._evaluate(chosen, card, bound)
        arguments = [self._evaluate(argument, card, bound) for argument in given]
        if home is None:
            if name == "log":
                self.notes.add(card, "log() is read as the natural logarithm; in Xyce it is to base 10")
            return functions.call(name, arguments)
        function = home.functions[name]
        if len(arguments) != len(function.arguments):
            raise InputError(f"{name}() does not take {len(arguments)} arguments")
        self.effort.calls += 1
        try:
            bound = dict(zip(function.arguments, arguments, strict=True))
            return self._evaluate(parse_expression(function.text), card, bound)
        finally:
            self.effort.calls -= 1

    def _parameter(self, name: str) -> Fraction:
        key, circular = name.lower(), False
        scope: Scope | None = self
        while scope:
            if key in scope._pending:
                circular = True  # in a subcircuit, r={2*r} means the caller's r
            elif key in scope.values or key in scope.formulas:
                scope.used.add(key)
                if isinstance(value := scope._resolve(key), NetlistError):
                    raise value.with_traceback(None)
                return value
            scope = scope.outer
        if circular:
            raise InputError(f"the parameter {name} is defined in terms of itself")
        if key in CONSTANTS:
            return CONSTANTS[key]
        if key in _VARIABLES:
            raise InputError(f"{name} is symbolic: values that depend on {_VARIABLES[key]} are not supported")
        raise InputError(f"{name} is symbolic: no .param gives it a value")

    def _resolve(self, key: str) -> Fraction | NetlistError:
        if key not in self.values:
            text, card, _ = self.formulas[key]
            self._pending.add(key)
            try:
                self.values[key] = constant(self.quantity(text, card))
            except InputError as error:
                self.values[key] = refusal(card, error)
            self._pending.remove(key)
        return self.values[key]
