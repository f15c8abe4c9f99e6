"""Scoring a stored recording again, from its raw samples."""

from pathlib import Path

from threadpoolctl import threadpool_limits

from bci.engine import Engine
from bci.setup import Setup
from foundation.events import Event, Opening, Result
from foundation.signals import Stream
from records.xdf.decoding import read_in_order


def rescore(recording: Path) -> list[Result]:
    """The result of each trial that the recording decides. Stored results play no part.

    A decoder is taken as it was fitted then, since that is what the patient played against.
    """
    engine = None
    with threadpool_limits(1):  # as in the session, or sums would round differently
        for item in read_in_order(recording):
            if isinstance(item, Event) and isinstance(item.what, Opening):
                engine = Engine(Setup.from_event(item))
            elif engine and not isinstance(item, Stream):
                engine.feed(item)
    return engine.results if engine else []
