"""What a protocol may show: each scene and the movements that it knows."""

# Every scene also knows this one: the body at rest, ready to begin.
STILL = "ready"

MOVEMENTS: dict[str, tuple[str, ...]] = {
    "basketball": ("reach", "bend", "raise", "hold", "throw", "result"),
    "football": ("wind-up", "strike", "result", "kick"),
    "hand": ("tip-pinch", "multi-tip-pinch", "close", "open"),
    "trunk": ("bend",),
    "cross": (),
    "text": (),
    "countdown": (),
    "black": (),
    "break": (),
}
