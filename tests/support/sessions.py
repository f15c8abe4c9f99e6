"""Running short sessions, and reading what they leave."""

import csv
import json
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

from records.readers.xdf_files import read_session_xdf

QUICKLY = ("--display", "none", "--fast", "--no-report")
PATIENT = ("--patient", "P1", "--affected", "left")

# 18 s: the least that still assesses and scores.
SHORT_PROTOCOL = """
extends: demo
conditions:
  rest:
    phases: {close-eyes: none, open-eyes: none, rest: {lasts: 1.5 s}}
  fist-healthy:
    phases: {prepare: none, fist-healthy: {lasts: 1.5 s, during: last 0.8 s}}
  fist-affected:
    phases: {prepare: none, fist-affected: {lasts: 1.5 s, during: last 0.8 s}}
  shot:
    phases:
      prepare: {lasts: 0.7 s}
      reach: {lasts: 0.6 s}
      bend: {lasts: 0.6 s}
      raise: {lasts: 0.6 s}
      throw: {lasts: 0.6 s}
      result: {lasts: 1.4 s}
"""


def write(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def scores_of(session):
    return [int(row["score"]) for row in rows_of(session / "trials.tsv") if row["score"] != "n/a"]


def json_of(path):
    return json.loads(path.read_text(encoding="utf-8"))


def events_of(session, kind=None):
    events = read_session_xdf(session / "recording.xdf").events
    return [event for event in events if kind in (None, event.kind)]


@contextmanager
def process(*command, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.DEVNULL}
    with subprocess.Popen([*map(str, command)], text=True, **(pipes | options)) as running:
        try:
            yield running
        finally:
            running.kill()


def ideomotor(*arguments, **options):
    return process(sys.executable, "-m", "ideomotor", *arguments, **options)


def wait_for(condition, timeout=90):
    deadline = time.monotonic() + timeout
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)
    return found


def await_session(data, run):
    def started():
        assert run.poll() is None, run.stderr.read()
        return next(data.glob("patients/*/sessions/[!.]*"), None)

    return wait_for(started)


def needs(*programs):
    absent = sys.platform != "linux" or not all(map(shutil.which, programs))
    return pytest.mark.skipif(absent, reason=f"needs Linux with {', '.join(programs) or 'Mesa'}")
