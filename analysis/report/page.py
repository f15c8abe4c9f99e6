"""Filling the report's template."""

from datetime import datetime

import jinja2

from analysis import band_power
from analysis.findings import Findings
from analysis.report.drawing import as_data_uri, house_style
from analysis.report.effort_figures import scores_figure, strength_figure
from analysis.report.scalp_maps import scalp_figure
from analysis.summary import cautions, summary
from foundation.settings.units import describe_duration

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("analysis.report"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render_page(findings: Findings) -> str:
    with house_style():
        figures = _figures(findings)
    return _TEMPLATES.get_template("session.html").render(
        found=findings,
        started=datetime.fromisoformat(findings.details["started"]),
        length=describe_duration(round(findings.seconds)),
        cautions=cautions(findings),
        summary=summary(findings),
        figures=figures,
        eeg=band_power,
    )


def _figures(findings: Findings) -> dict[str, str]:
    figures = {}
    if findings.strength:
        figures["strength"] = strength_figure(findings.strength)
    if findings.scored:
        figures["scores"] = scores_figure(findings.scored, findings.strength)
    mapped = [found for found in findings.power if found.power]
    powers = {f.condition: {band: 1e12 * p for band, p in f.power.items()} for f in mapped}
    changes = {
        found.condition: {b: change for b in found.power if (change := found.change(b)) is not None}
        for found in mapped
        if found.baseline
    }
    for name, maps in (("power", powers), ("change", changes)):
        if maps:
            figures[name] = scalp_figure(maps, mapped[0].channels, signed=name == "change")
    return {name: as_data_uri(figure) for name, figure in figures.items()}
