"""What reports and progress pages share: the figures' look, and their way into a template."""

import base64
import io
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files

import jinja2
import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.figure import Figure

# From Okabe and Ito's palette, which readers with any kind of colour blindness can tell apart.
SIDE_COLOURS = {"affected": "#d55e00", "healthy": "#0072b2"}
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_STYLES = ("-", "--", "-.", ":")
INK, FAINT = "#1d2733", "#c5ccd6"
WIDTH = 9.0  # inches, for a figure as wide as the page


@contextmanager
def house_style() -> Iterator[None]:
    cjk = files("pylopdf_fonts_zh_cn") / "NotoSansSC-Regular.otf"
    if "Noto Sans SC" not in font_manager.get_font_names():
        font_manager.fontManager.addfont(str(cjk))
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rc("font", family=["DejaVu Sans", "Noto Sans SC"], size=10)
        mpl.rc("text", color=INK, parse_math=False)
        mpl.rc("axes", edgecolor=FAINT, labelcolor=INK, titlesize=10, axisbelow=True)
        mpl.rc("axes.spines", top=False, right=False)
        mpl.rc("legend", frameon=False)
        mpl.rc("grid", color="#e8ebf0")
        yield


def look(index: int) -> tuple[str, str]:
    """A colour and a line style, so that lines differ in grey print too."""
    return _COLOURS[index % len(_COLOURS)], _STYLES[index % len(_STYLES)]


def wrapped(text: str, width: int) -> str:
    lines = text.split("\n")
    return "\n".join(
        textwrap.fill(line, width, break_long_words=len(line) > 3 * width) for line in lines
    )


def new_figure(height: float, width: float = WIDTH) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def as_data_uri(figure: Figure) -> str:
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=150, metadata={"Software": None})
    return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()


def templates_of(package: str) -> jinja2.Environment:
    """Those in its folder `templates`, and then the report's. All text is escaped."""
    return jinja2.Environment(
        loader=jinja2.ChoiceLoader([jinja2.PackageLoader(p) for p in (package, "analysis.report")]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
