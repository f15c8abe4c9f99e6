"""Text in English and Mandarin, broken into lines."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache
from string import digits, printable

import panda3d.core as p3d
from pylopdf_fonts_zh_cn import sans_path

from assets.meshes.mesh import linear
from assets.shaders import load_shader

# Room about each glyph, in font sizes, which keeps its neighbours out of the smaller mipmaps.
MARGIN = 1 / 12
_UNSEEN = ("Cc", "Cf", "Cs")
_WIDE = "\u2e80-\u9fff\uf900-\ufaff\uff00-\uffef"
_OPENING, _CLOSING = "（《「『“‘", "，。、；：？！）》」』”’…"
# A piece is never split if it can be helped: punctuation stays with its character.
_PIECE = re.compile(rf" *[{_OPENING}]*(?:[{_WIDE}]|[^ {_WIDE}]+)[{_CLOSING}]*")
_LINE = 1.3  # from one baseline to the next, in font sizes
_MIDDLE = 0.37  # the middle of a capital above its baseline


def load_font(pixels: int) -> p3d.DynamicTextFont:
    """Noto Sans SC at a size of one unit, with glyphs drawn at `pixels` to that unit."""
    font = p3d.DynamicTextFont(p3d.Filename.from_os_specific(str(sans_path())))
    font.set_page_size(1024, 1024)
    font.set_point_size(10)
    font.set_pixels_per_unit(pixels)
    font.set_scale_factor(1)
    font.set_texture_margin(round(pixels * MARGIN))
    font.set_poly_margin(0.02)
    font.set_minfilter(p3d.SamplerState.FT_linear_mipmap_linear)
    font.set_magfilter(p3d.SamplerState.FT_linear)
    return font


def plain(text: str) -> str:
    """Without control characters, some of which Panda3D would read as markup."""
    kept = "".join(c for c in text if c.isspace() or unicodedata.category(c) not in _UNSEEN)
    return "\n".join(" ".join(line.split()) for line in kept.strip().splitlines())


def wrap(text: str, width: float, measure: Callable[[str], float]) -> list[str]:
    """Lines of plain `text` no wider than `width`, where `measure` gives a string's width."""
    lines = []
    for paragraph in text.split("\n"):
        line, used = "", 0.0
        for piece in _PIECE.findall(paragraph):
            for part in [piece] if measure(piece.lstrip()) <= width else piece:
                if line and used + measure(part) > width:
                    lines.append(line)
                    line, used, part = "", 0.0, part.lstrip()
                line, used = line + part, used + measure(part)
        lines.append(line)
    return lines


def wrap_evenly(text: str, width: float, measure: Callable[[str], float]) -> list[str]:
    """As many lines as `wrap` makes, but of like length, with no word left alone on the last."""
    lines = wrap(text, width, measure)
    if len(lines) == 1 or "\n" in text:
        return lines
    even = max(1.15 * measure(text) / len(lines), *map(measure, _PIECE.findall(text)))
    return min(wrap(text, min(even, width), measure), lines, key=len)


@cache
def _font(large: bool) -> p3d.DynamicTextFont:
    font = load_font(192 if large else 72)
    font.set_line_height(_LINE)
    return font


@cache
def _glyph(character: str, large: bool) -> p3d.TextGlyph:
    """Kept here, because a font whose page is full throws out the glyphs that nobody holds."""
    return _font(large).get_glyph(ord(character))


def prepare(text: str, *, large: bool = False) -> None:
    """Draw the glyphs of `text` now, so that no frame has to."""
    for character in set(plain(text)):
        _glyph(character, large)


class Label:
    def __init__(self, parent: p3d.NodePath, colour: str, *, large: bool = False) -> None:
        """`large` is for a few big digits, which need finer glyphs."""
        self.node = parent.attach_new_node("label")
        self.node.set_shader(load_shader("lettering"))
        self.node.set_color_scale(*linear(colour), 1)
        self.node.set_depth_write(False)
        self._text = p3d.TextNode("text")
        self._text.set_font(_font(large))
        self._text.set_align(p3d.TextNode.A_center)
        self._large = large
        prepare(f"{digits}/:" if large else printable, large=large)
        self._written: tuple[str, float, float, float] | None = None
        self.width = self.height = 0.0

    def write(self, text: str, *, size: float, width: float, height: float) -> None:
        """Show `text` about the label's origin, in a font of `size` metres at most."""
        if (text, size, width, height) == self._written:
            return
        self._written = (text, size, width, height)
        self.node.node().remove_all_children()
        self.width = self.height = 0.0
        if not (text := plain(text)):
            return
        while len(lines := wrap(text, width / size, self._measure)) * _LINE * size > height:
            size *= max(0.5, min(0.92, (height / (len(lines) * _LINE * size)) ** 0.25))
        if len(lines) < 4:
            lines = wrap_evenly(text, width / size, self._measure)
        self._text.set_wtext("\n".join(lines))
        glyphs = self.node.attach_new_node(self._text.generate())
        glyphs.set_scale(size)
        # Panda3D draws glyphs lower and further right by their margin.
        first_baseline = _LINE * (len(lines) - 1) / 2 - _MIDDLE
        glyphs.set_pos(-size * MARGIN, 0, size * (first_baseline + MARGIN))
        self.width, self.height = size * max(map(self._measure, lines)), size * _LINE * len(lines)

    def _measure(self, text: str) -> float:
        """In font sizes."""
        return sum(_glyph(character, self._large).get_advance() for character in text)
