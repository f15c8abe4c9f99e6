"""What a report and a patient's progress pages have in common."""

import jinja2

ORIGIN_CAUTIONS = {
    "simulated": "Simulated data: no person was recorded.",
    "replayed": "Replayed data: it was recorded earlier, and did not answer these cues.",
}


def templates_of(package: str) -> jinja2.Environment:
    """Those in its folder `templates`, and then the report's. All text is escaped."""
    return jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(p) for p in (package, "analysis.report")]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
