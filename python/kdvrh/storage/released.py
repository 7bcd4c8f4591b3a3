"""Rebuilds public objects from the attributes that release 0.1 put into its pickles.

Those pickles name internal classes; `kdvrh._support.moved` finds stand-ins for them.
"""

from typing import Any

from .records import RECORDS, record_name

Old = Any  # an object with the attributes that its class had then


def _source(old: Old) -> object:
    if hasattr(old, "discs"):
        discs = RECORDS["Discs"].build(**dict(zip(RECORDS["Discs"].fields, old.discs, strict=True)))
        return RECORDS["Tabulated"].build(discs=discs, centre=old.centre, error=old.error)
    shared = {"poles": old.poles, "error": old.error}
    if len(old.jost) == 2:
        bump, background = old.jost
        return RECORDS["Perturbation"].build(bump=_profile(bump), background=background, **shared)
    return RECORDS["Scattered"].build(profile=_profile(*old.jost), **shared)


def _profile(old: Old) -> object:
    return RECORDS["Profile"].build(**dict(zip(RECORDS["Profile"].fields, old, strict=False)))


def _background(state: dict[str, Any]) -> None:
    state["uncertainty"] = RECORDS["Uncertainty"].build(*state["uncertainty"])
    if state["modes"] is not None:
        (lengths,), *others = state["modes"]
        fields = zip(RECORDS["Modes"].fields, [lengths, *others], strict=False)
        state["modes"] = RECORDS["Modes"].build(**dict(fields))


def upgrade(obj: object, state: dict[str, Any]) -> None:
    """Fill in a blank public object."""
    record = RECORDS[record_name(obj)]
    fields = {name: state.get(name, state.get(f"_{name}")) for name in record.fields}
    if "source" in fields:
        fields["source"] = _source(fields["source"])
    if "modes" in fields:
        _background(fields)
    gone = {"_frame", "_data_error", *(f"_{name}" for name in record.fields)}
    kept = {name: value for name, value in state.items() if name not in gone}  # by a subclass
    vars(obj).update(kept | vars(record.build(**fields)))
