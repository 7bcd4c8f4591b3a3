from .._support.types import Floats, Indices

OWN: int
REAL: int
OTHER: int

def cheapest(costs: Floats, landing: float) -> tuple[float, Indices]: ...
