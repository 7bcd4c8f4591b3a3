"""The optional libraries that read binary formats."""

from importlib import import_module
from types import ModuleType


def require(module: str, extra: str, source: str) -> ModuleType:
    """Import a library, or say which extra brings it."""
    try:
        return import_module(module)
    except ImportError:
        raise ImportError(
            f"reading {source} needs {module}, which is not installed; run `pip install {module}`, "
            f"or install the extra kdvrh[{extra}]"
        ) from None
