from .._support.types import Floats, Indices

def narrow(
    brackets: Floats, which: Indices, found: Floats, roots: Floats, resolution: float
) -> int: ...
