"""Real LSL outlets that behave as amplifiers are reported to."""

import threading
import time
import uuid

import numpy as np

from foundation.lsl import load_lsl


class Amplifier:
    """Sends noise of 10 µV until it is closed. `shape(samples, numbers)` may change any of it."""

    def __init__(
        self, name, labels, *, kind="EEG", rate=250, unit="uV", dtype="float32", source_id=None,
        true_rate=None, burst=None, shape=None,
    ):  # fmt: skip
        """`labels` may be a number, for a stream with no metadata."""
        lsl = load_lsl()
        count = labels if isinstance(labels, int) else len(labels)
        info = lsl.StreamInfo(name, kind, count, rate, dtype, source_id or uuid.uuid4().hex)
        if not isinstance(labels, int):
            channels = info.desc().append_child("channels")
            for label in labels:
                node = channels.append_child("channel")
                for key, value in (("label", label), ("type", "EEG"), ("unit", unit)):
                    node.append_child_value(key, value)
        self.shape = shape or (lambda samples, numbers: None)
        self.skew = 0.0  # of its clock
        self.drop_next = False  # its next packet never arrives
        self.holding = False  # samples arrive later
        self._outlet = lsl.StreamOutlet(info)
        self._closing = threading.Event()
        arguments = (lsl.local_clock, count, true_rate or rate, burst)
        self._thread = threading.Thread(target=self._run, args=arguments, daemon=True)
        self._thread.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        self._closing.set()
        self._thread.join()
        self._outlet = None

    def _run(self, now, count, rate, burst):
        random, start, sent = np.random.default_rng(0), now(), 0
        while not self._closing.wait(burst or 0.02):
            numbers = np.arange(sent, int((now() - start) * rate))
            if self.holding or not len(numbers):
                continue
            sent += len(numbers)
            samples = 10 * random.standard_normal((len(numbers), count))
            self.shape(samples, numbers)
            # Over Bluetooth, a whole burst is stamped when it arrives.
            stamps = now() + 1e-5 * (numbers - sent) if burst else start + numbers / rate
            if self.drop_next:
                self.drop_next = False
            else:
                self._outlet.push_chunk(samples.tolist(), (stamps + self.skew).tolist())


def markers(name, kind):
    lsl = load_lsl()
    return lsl.StreamOutlet(lsl.StreamInfo(name, kind, 1, 0, "string", f"{time.time()}"))
