"""Take the text of a formula apart, and find the columns that it names."""

import ast
import re
from collections.abc import Iterable
from typing import Any

import pandas as pd
import patsy

from jkunit.base.messages import format_label

_STRING = r"""(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
QUOTED_NAME = re.compile(rf"Q\(\s*({_STRING})\s*\)")
_LEFT_SIDE = re.compile(rf"(?:{_STRING}|[^~])*")


def normalise(formula: str) -> str:
    if not isinstance(formula, str):
        raise ValueError(
            f"formula must be text such as 'y ~ 1'; got a {type(formula).__name__}."
        )
    text = re.sub(r"`([^`]*)`", lambda match: f"Q({match[1]!r})", formula)
    return f"{text} ~ 1" if left_side(text) == text else text


def left_side(text: str) -> str:
    """Return all before the first ~ that is not in a quoted name."""
    return _LEFT_SIDE.findall(text)[0]


def parse(text: str) -> tuple[patsy.EvalFactor, list[patsy.Term]]:
    try:
        description = patsy.ModelDesc.from_formula(text)
    except (patsy.PatsyError, SyntaxError) as error:
        raise ValueError(f"Cannot read the formula {text!r}: {error}") from None
    factors = [factor for term in description.lhs_termlist for factor in term.factors]
    if len(factors) != 1:
        raise ValueError(
            f"The formula {text!r} must have one series on the left of ~. For "
            "several columns use jkunit.screen, and for arithmetic, I(a + b)."
        )
    return factors[0], description.rhs_termlist


def codes_of(terms: Iterable[patsy.Term]) -> list[str]:
    return [factor.code for term in terms for factor in term.factors]


def columns_in(codes: Iterable[str], frame: pd.DataFrame) -> list[Any]:
    code = " ".join(codes)
    mentioned = set(re.findall(r"(?<![\w.])\w+", code))
    mentioned |= set(map(ast.literal_eval, QUOTED_NAME.findall(code)))
    return list(dict.fromkeys(k for k in frame.columns if format_label(k) in mentioned))


def terms_of_own_past(
    response: patsy.EvalFactor, terms: list[patsy.Term], frame: pd.DataFrame
) -> list[patsy.Term]:
    own = set(columns_in([response.code], frame))
    return [t for t in terms if own and own <= set(columns_in(codes_of([t]), frame))]
