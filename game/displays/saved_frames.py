"""Saving frames as PNG files, off the frame's own thread."""

from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from PIL.Image import Image

from foundation.errors import UserError
from protocols.timeline import Step


class FrameSaver:
    def __init__(self, folder: Path) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise UserError(f"Cannot save frames in {folder}: {error.strerror}.") from None
        self._folder = folder
        self._pool = ThreadPoolExecutor(max_workers=1, thread_name_prefix="frames")
        self._saves: list[Future[None]] = []

    def save(self, picture: Image, step: Step) -> None:
        place = f"trial{step.trial:03d}" if step.trial else step.block
        name = f"{len(self._saves) + 1:04d}_{place}_{step.phase}.png"
        self._saves.append(self._pool.submit(picture.save, self._folder / name, compress_level=3))

    def close(self) -> None:
        self._pool.shutdown()
        if error := next(filter(None, (save.exception() for save in self._saves)), None):
            raise UserError(f"The session is saved, but not all frames are: {error}")
