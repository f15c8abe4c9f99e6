"""Centred text that wraps, and shrinks if it must, to fit its room."""

from functools import cache, lru_cache

import panda3d.core as p3d

from assets.fonts import load_font
from assets.meshes.colour import linear
from assets.shaders import load_shader
from game.overlay.wrapping import plain, wrap

_LINE = 1.3  # from one baseline to the next, in font sizes
_MIDDLE = 0.37  # the middle of a capital above its baseline


@cache
def _font(large: bool) -> p3d.DynamicTextFont:
    font = load_font(192 if large else 72)
    font.set_line_height(_LINE)
    for character in "0123456789/:" if large else map(chr, range(33, 127)):
        font.get_glyph(ord(character))
    return font


def prepare(text: str) -> None:
    """Draw the glyphs of `text` now, so that no frame has to."""
    for character in set(plain(text)):
        _font(False).get_glyph(ord(character))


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
        self._measure = lru_cache(maxsize=4096)(self._width)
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
        self._text.set_wtext("\n".join(lines))
        glyphs = self.node.attach_new_node(self._text.generate())
        glyphs.set_scale(size)
        glyphs.set_z(size * (_LINE * (len(lines) - 1) / 2 - _MIDDLE))
        self.width, self.height = size * self._text.get_width(), size * _LINE * len(lines)

    def _width(self, text: str) -> float:
        self._text.set_wtext(text)
        return self._text.get_width()
