"""Every spoken cue of a session, rendered before it starts."""

from dataclasses import dataclass, field
from pathlib import Path

from assets.audio.clip import Clip, read_wav
from assets.audio.speech import Speaker, built_in_voice
from foundation.settings.document import plain_key
from protocols.schema import Protocol
from protocols.timeline import Step, Timeline, spoken_praise


def cue_name(step: Step) -> str:
    return f"{step.condition or step.block}/{step.phase}"


@dataclass
class Script:
    clips: dict[str, Clip] = field(default_factory=dict)  # by cue name
    warnings: list[str] = field(default_factory=list)


def render_script(protocol: Protocol, timeline: Timeline) -> Script:
    script = Script()
    lines = _lines(protocol, timeline)
    if not lines:
        return script
    recordings = _recordings(protocol.voice.recordings)
    model = (
        Path(protocol.voice.piper) if protocol.voice.piper else built_in_voice(protocol.language)
    )
    speaker = Speaker(model) if model else None
    voiceless, unused = [], set(recordings.values())
    for name, (text, room) in lines.items():
        keys = (plain_key(name), plain_key(name.rpartition("/")[2]))
        clip: Clip | None
        if recording := next((recordings[key] for key in keys if key in recordings), None):
            unused.discard(recording)
            clip = read_wav(recording).tidied()
        else:
            clip = speaker.say(text) if speaker else None
        if clip is None or not clip.duration:
            voiceless.append(name)
            continue
        script.clips[name] = clip
        if clip.duration > room:
            script.warnings.append(
                f"The cue {name} takes {clip.duration:.1f} s to say, and its phase lasts "
                f"{room:g} s. Shorten the words or lengthen the phase, or the next cue cuts it off."
            )
    if voiceless:
        script.warnings.append(
            f"These cues have no voice in '{protocol.language}' and will not be heard: "
            f"{', '.join(voiceless)}. Record them as WAV files of those names and set "
            "voice.recordings to their folder, or set voice.piper to a Piper voice."
        )
    if unused:
        names = ", ".join(sorted(path.name for path in unused))
        script.warnings.append(f"No cue of this session is named like these recordings: {names}.")
    return script


def _lines(protocol: Protocol, timeline: Timeline) -> dict[str, tuple[str, float]]:
    """Each cue's text, and the shortest time that it gets."""
    lines: dict[str, tuple[str, float]] = {}
    for step in sorted(timeline.every_step, key=lambda step: -step.duration):
        if step.speech:
            lines[cue_name(step)] = (step.speech, step.duration)
    for name, words in spoken_praise(protocol, timeline).items():
        lines[name] = (words, float("inf"))
    return dict(sorted(lines.items()))


def _recordings(folder: str | None) -> dict[str, Path]:
    if folder is None:
        return {}
    files = (path for path in Path(folder).rglob("*") if path.suffix.casefold() == ".wav")
    return {plain_key(path.relative_to(folder).with_suffix("").as_posix()): path for path in files}
