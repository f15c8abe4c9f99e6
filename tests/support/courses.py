"""Courses of treatment for the simulated patient, and a clinic's worth of records."""

import json
from datetime import datetime, timedelta

import numpy as np
from scipy import signal

from ideomotor.session.planning.request import Request
from ideomotor.session.running import run_session
from records.patients import find_patient

FIRST_DAY = datetime(2025, 3, 3, 10).astimezone()
GROWTH = 2.0  # of a recovering patient's fist, from the first session to the last


def run_course(data, name, protocol, *, recovers, sessions=25, seed=0):
    """One session each weekday. Electrodes sit differently each day, by about 15% on each arm."""
    random = np.random.default_rng(seed)
    days = [7 * (number // 5) + number % 5 for number in range(sessions)]
    for number, day in enumerate(days):
        share = day / max(days[-1], 1) if recovers else 0.0
        weak, strong = np.exp(random.normal(0, 0.15, 2))
        patient = {
            "affected_fist": f"{20 * GROWTH**share * weak:.2f} uV",
            "healthy_fist": f"{120 * strong:.2f} uV",
            "ability": f"{0.35 + 0.55 * share:.3f}",
        }
        request = Request(
            str(protocol),
            name,
            "left",
            rig="simulated",
            display="none",
            fast=True,
            seed=1000 * seed + number,
            overrides=tuple(f"rig.simulated.{key}={value}" for key, value in patient.items()),
            data=data,
        )
        session, started = run_session(request.plan()), FIRST_DAY + timedelta(day)
        session.update(started=started.isoformat())
        session.folder.rename(session.folder.with_name(f"{started:%Y-%m-%d_%H%M%S}_course"))
    return find_patient(data, name)


def fill_clinic(data, details, patients=500, sessions=20):
    """Each session has `details` for its session.json, and no recording."""
    for number in range(patients):
        patient = find_patient(data, f"P{number:03}", "left")
        patient.save()
        for day in range(number, number + sessions):
            started = FIRST_DAY + timedelta(day)
            folder = patient.folder / "sessions" / f"{started:%Y-%m-%d_%H%M%S}_basketball"
            folder.mkdir(parents=True)
            own = details | {"patient": patient.id, "started": started.isoformat()}
            (folder / "session.json").write_text(json.dumps(own), encoding="utf-8")


def unchanging(courses, sessions, memory, seed=0):
    """(courses, sessions) of noise, in which each day keeps `memory` of the day before."""
    noise = np.random.default_rng(seed).standard_normal((courses, 50 + sessions))
    return signal.lfilter([1], [1, -memory], noise)[:, 50:]
