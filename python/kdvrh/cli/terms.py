"""The library's messages in the words of the command line."""

from .._support.messages import Message

TERMS = {
    "data": "the record",
    "subtract_level": "Use --remove-level, --detrend or --window",
    "remove_level": "use --remove-level",
    "use_step": "keep a level stretch at each end of a step",
    "use_periodic": "use --period or --periodic",
    "pass_support": "pass --support=LO:HI",
    "pass_breakpoints": "--breakpoints",
    "error_source": "the error column",
    "columns_option": "--columns",
    "decimal_option": "--decimal",
    "drop_option": "--drop-bad-rows",
    "gaps_option": "--max-gaps",
    "period_option": "--period",
    "scale_options": "--level and --scale",
    "sheet_option": "--sheet",
    "skip_option": "--skip",
    "step_option": "--step",
    "time_format_option": "--time-format",
    "unit_options": "--columns, --snapshot and --gauge",
    "window_option": "--window",
}


def reworded(message: str) -> str:
    """Return a message that names options where the library names arguments."""
    return message.restated(TERMS) if isinstance(message, Message) else message
