"""Centred text that wraps, and shrinks if it must, to fit its room."""

from functools import cache
from string import digits, printable

import panda3d.core as p3d

from assets.fonts import MARGIN, load_font
from assets.meshes.colour import linear
from assets.shaders import load_shader
from game.overlay.wrapping import plain, wrap, wrap_evenly

_LINE = 1.3  # from one baseline to the next, in font sizes
_MIDDLE = 0.37  # the middle of a capital above its baseline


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
