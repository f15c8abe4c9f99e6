"""What a session records about itself before its first sample."""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from bci.earlier_sessions import recall
from bci.eeg.pattern import BUILT_IN, starting_pattern
from bci.setup import Setup
from foundation.channels import motor_site
from ideomotor.session.opening.sources import Connection
from protocols.schema import Protocol
from protocols.timeline import Timeline
from records.patients import Patient


def describe(
    protocol: Protocol,
    timeline: Timeline,
    patient: Patient,
    connection: Connection,
    tell: Callable[[str], None],
) -> tuple[Setup, dict[str, Any]]:
    """The engine's setup, and the details for session.json."""
    affected, origin = patient.affected, connection.source.origin
    task: dict[str, Any] = {}
    if scored := next((step for step in timeline.steps if step.measure == "effort"), None):
        side = scored.body_side(affected)
        side = affected if side == "both" else side
        task["limb"] = f"{side} {scored.limb or 'arm'}"
        task["stimulus"] = json.dumps([scored.scene, scored.movement, scored.vibrate])
        if protocol.scoring.rule == "adaptive":
            task["site"] = motor_site(scored.limb, side, protocol.signals.eeg)
    setup = Setup(
        origin,
        affected,
        connection.mains,
        connection.montage,
        protocol.signals,
        protocol.scoring,
        **task,
    )
    needs_assessment = timeline.needs_stored_assessment
    setup, sources = recall(patient, setup, needs_assessment=needs_assessment, warn=tell)
    if stored := sources.get("stored_assessment"):
        tell(f"Scores rest on the assessment of {stored['date']}.")
    if stored := sources.get("stored_decoder"):
        how = "goes on learning" if setup.pattern else "will be tried after the first calibration"
        tell(f"The decoder of {stored['date']} {how}.")
    if setup.site and not setup.pattern:
        # Stored with the session, which must rescore the same when the model is a newer one.
        file = Path(protocol.scoring.starting_model or BUILT_IN)
        setup = replace(setup, pattern=starting_pattern(setup.limb, setup.site, file).to_json())
    stored = protocol.model_dump(mode="json", exclude_none=True)
    return setup, {"origin": origin, "protocol": stored, **sources}
