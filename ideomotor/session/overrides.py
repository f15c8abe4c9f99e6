"""Which file a `--set` is meant for."""

_RIG = "rig."


def split_overrides(overrides: list[str] | None) -> tuple[list[str], list[str]]:
    """Those for the protocol, and those for the rig, which start with `rig.`."""
    given = overrides or []
    for_rig = [item for item in given if item.casefold().startswith(_RIG)]
    return [item for item in given if item not in for_rig], [item[len(_RIG) :] for item in for_rig]
