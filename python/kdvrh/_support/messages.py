"""Messages that keep their parts, so that each layer can give them in its own terms.

They are strings, so errors and warnings stay of their ordinary types, and can be pickled.
"""

from collections.abc import Mapping
from typing import Any

# Fields that any template may use, in the words of the standard solvers.
TERMS = {
    "data": "q0",
    "axis": "x",
    "subtract_level": "Subtract a constant level",
    "remove_level": "subtract it (--remove-level, or read_record's remove_level=True)",
    "use_step": "use solve_step for different levels at the two ends",
    "use_periodic": "use solve_periodic",
    "pass_support": "pass support=(lo, hi)",
    "pass_breakpoints": "breakpoints=",
    "error_source": "evaluate()",
    "decimal_option": "--decimal (decimal= in Python)",
    "skip_option": "--skip (skip= in Python)",
    "sheet_option": "sheet=",
    "columns_option": "the column arguments",
    "drop_option": "read_record(..., drop_bad_rows=True)",
    "gaps_option": "max_gaps=",
    "period_option": "the period",
    "scale_options": "level= and scale=",
    "step_option": "step=",
    "time_format_option": "read_record's time_format=",
    "unit_options": "the column arguments, or pass convert_units=False",
    "window_option": "window=",
}


class Message(str):
    """A `template` for `str.format`, filled in with `facts` and then with `TERMS`.

    A fact may be a message itself. The fact `height` is a value of the data, which units scale.
    """

    template: str
    facts: dict[str, Any]

    def __new__(cls, template: str, /, **facts: object) -> "Message":
        message = super().__new__(cls, template.format_map(TERMS | facts))
        message.template, message.facts = template, facts
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.facts

    def restated(self, terms: Mapping[str, str], scale: float = 1.0) -> "Message":
        """Return the message in other `terms`, for data that are `scale` times as large."""
        facts: dict[str, Any] = {
            name: fact.restated(terms, scale) if isinstance(fact, Message) else fact
            for name, fact in self.facts.items()
        }
        if "height" in facts:
            facts["height"] = scale * float(facts["height"])
        return Message(self.template, **{**facts, **terms})


def message_of(problem: object) -> str:
    """Return what an error or a warning says, as a `Message` if it holds one."""
    arguments = problem.args if isinstance(problem, Exception) else (problem,)
    structured = len(arguments) == 1 and isinstance(arguments[0], Message)
    return arguments[0] if structured else str(problem)
