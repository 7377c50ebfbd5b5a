"""A formula as a list of operations on numbered registers, and its exact derivatives by a sweep backwards."""

import math
from typing import TypeAlias

import numpy as np

from michell.base.checks import Floats, Integers
from michell.kernels.compiler import inline, kernel

ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER, LESSER, GREATER, SINE, ARCSINE = range(9)

Program: TypeAlias = tuple[Integers, Floats]
"""(steps, 3): each operation and the registers of its two operands; and the (results, constants) that it starts with.

The registers hold the inputs, then the constants, then the value of each step. The last is the result.
"""


@inline
def _step(operation: int, left: float, right: float) -> tuple[float, float, float]:
    """Return an operation's value, and its slopes by the two operands. An infinite slope counts as none."""
    if operation == MULTIPLY:
        return left * right, right, left
    if operation == ADD:
        return left + right, 1.0, 1.0
    if operation == SUBTRACT:
        return left - right, 1.0, -1.0
    if operation == DIVIDE:
        return left / right, 1.0 / right, -left / right / right
    if operation == POWER:  # The exponent is a constant.
        value = math.sqrt(left) if right == 0.5 else left**right
        return value, right * value / left if left else 1.0 * (right == 1.0), 0.0
    if operation == SINE:
        return math.sin(left), math.cos(left), 0.0
    if operation == ARCSINE:
        return math.asin(left), 1.0 / math.sqrt(1.0 - left * left) if abs(left) < 1.0 else 0.0, 0.0
    # A corner has the mean of its two slopes. Twin hulls sit on one, where a neighbour is as large as the body itself.
    share = 0.5 if left == right else 1.0 * ((left < right) == (operation == LESSER))
    return left if share else right, share, 1.0 - share


@kernel
def run_program(program: Program, inputs: Floats, results: Floats, slopes: Floats) -> None:
    """Fill (cases, n) `results` from (cases, inputs) `inputs`, and (cases, n, inputs) `slopes` unless it is empty."""
    (steps, constants), count = program, inputs.shape[1]
    first = count + constants.shape[1]
    values, pulls, partials = np.empty(first + len(steps)), np.empty(first + len(steps)), np.empty((len(steps), 2))
    for result in range(len(constants)):
        for index in range(count, first):
            values[index] = constants[result, index - count]
        for case in range(len(inputs)):
            for index in range(count):
                values[index] = inputs[case, index]
            for step in range(len(steps)):
                found = _step(steps[step, 0], values[steps[step, 1]], values[steps[step, 2]])
                values[first + step], partials[step, 0], partials[step, 1] = found
            results[case, result] = values[-1]
            if slopes.size:
                for index in range(len(pulls)):
                    pulls[index] = 0.0
                pulls[-1] = 1.0
                for step in range(len(steps) - 1, -1, -1):
                    for side in range(2):
                        if pulls[first + step] and partials[step, side]:  # Zero times an overflow is still zero.
                            pulls[steps[step, 1 + side]] += pulls[first + step] * partials[step, side]
                for index in range(count):
                    slopes[case, result, index] = pulls[index]
