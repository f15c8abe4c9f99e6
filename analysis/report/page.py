"""Filling the report's templates."""

from collections.abc import Mapping, Sequence
from functools import partial

from analysis.chapters import sentences
from analysis.chapters.chapter import Picture
from analysis.report.contents import Contents
from analysis.report.drawing import as_data_uri, house_style, page_width
from analysis.report.framing import templates_of
from analysis.session.pictures import rates_picture, strength_picture
from analysis.study.sittings import LeftOut
from analysis.study.workers import Progress
from records.sessions import versions

_TEMPLATES = templates_of("analysis.report")
_TEMPLATES.filters |= {"p": sentences.probability, "interval": sentences.with_interval}


def render_page(contents: Contents, left_out: Sequence[LeftOut], progress: Progress) -> str:
    strength = strength_picture(contents.session) if contents.session else None
    rates = rates_picture(contents.session) if contents.session else None
    within = (picture for chapter in contents.chapters for picture in chapter.pictures)
    pictures: list[Picture] = [*filter(None, (rates, contents.picture, strength)), *within]
    images = {}
    with house_style():
        for done, picture in enumerate(pictures):
            progress("Drawing", done, len(pictures))
            images[picture] = _drawn(picture)
    progress("Drawing", len(pictures), len(pictures))
    return _TEMPLATES.get_template("report.html").render(
        contents=contents,
        study=contents.study,
        left_out=left_out,
        images=images,
        strength=strength,
        rates=rates,
        too_few=partial(sentences.too_few, contents.study),
        version=versions()["ideomotor"],
    )


def _drawn(picture: Picture) -> dict[str, object]:
    figure = picture.draw()
    return {"uri": as_data_uri(figure), "width": page_width(figure)}


def render_index(studies: Mapping[str, Contents], left_out: Sequence[LeftOut]) -> str:
    return _TEMPLATES.get_template("index.html").render(studies=studies, left_out=left_out)
