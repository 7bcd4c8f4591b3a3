"""Compares what an example prints with what the manual says that it prints."""

import re
from decimal import Decimal

NUMBER = re.compile(r"[-+]?\d+\.?\d*(?:e[-+]?\d+)?")
ABOUT = 3  # the factor that "about" allows


def is_claim(comment):
    """Any other comment is prose."""
    return bool(re.match(r"[\[(]*-?\d|(under|about) .*\d", comment))


def agrees(claim, output):
    """Numbers must match to the digits that are claimed, or be `under` or `about` the last one."""
    stated, found = NUMBER.findall(claim), [float(each) for each in NUMBER.findall(output)]
    if claim.startswith(("under ", "about ")):
        size = float(stated[-1])
        low, high = (0, size) if claim.startswith("under") else (size / ABOUT, size * ABOUT)
        return bool(found) and all(low <= abs(value) <= high for value in found)
    return len(stated) == len(found) and all(
        abs(value - float(text)) <= 0.5 * 10.0 ** Decimal(text).as_tuple().exponent
        for text, value in zip(stated, found, strict=True)
    )


def shows(line, output):
    """Whether some line of the output has the same words, and numbers that agree."""

    def words(text):
        return NUMBER.sub("#", text).split()

    return any(words(each) == words(line) and agrees(line, each) for each in output.splitlines())
