"""The running session, line by line, for the therapist's terminal."""

from concurrent.futures import ThreadPoolExecutor

from foundation.signals import Event
from ideomotor.terminal import tell


class Commentary:
    def __init__(self, trials: int) -> None:
        self._trials = trials
        # A Windows console blocks its writer for as long as someone selects text in it.
        self._printer = ThreadPoolExecutor(max_workers=1, thread_name_prefix="commentary")

    def __call__(self, event: Event) -> None:
        if line := self._line(event):
            self._printer.submit(tell, line)

    def close(self) -> None:
        self._printer.shutdown()

    def _line(self, event: Event) -> str:
        data = event.data
        if event.kind == "pause":
            return f"Paused: {data['reason']}."
        if event.kind == "resume":
            return "Going on."
        if event.kind != "result":
            return ""
        parts = [] if data["valid"] else [f"void ({data['reason']})"]
        if data["score"]:
            parts.append(f"{data['score']} point{'s' * (data['score'] > 1)}")
        if "affected_uv" in data:
            parts.append(
                f"affected {data['affected_uv']:.0f} uV, healthy {data['healthy_uv']:.0f} uV"
            )
        trial = f"Trial {data['trial']} of {self._trials}, {data['condition']}"
        return f"{trial}: {', '.join(parts) or 'done'}"
