"""Lay out the view's words on one plaque, which stands where the scene leaves room."""

from math import radians, tan
from typing import NamedTuple

import panda3d.core as p3d

from assets.meshes.mesh import join
from assets.meshes.node import make_node
from assets.meshes.shapes import star
from assets.shaders import load_shader
from game.overlay.label import Label
from game.overlay.plates import BAR_HEIGHT, BAR_WIDTH, EffortBar, Plate
from game.scenes.parts.scene import TextPlace
from game.view import View

DISTANCE = 2.0  # metres; the sizes below are metres at this distance
_MARGIN = 0.05
_DISC, _PAGE_DISC = 0.32, 0.8
_INK, _NAVY, _GOLD = "#f5f7fa", "#101a30", "#ffc533"


class _Content(NamedTuple):
    """All that decides the plaque's layout."""

    words: str
    width: float
    page: bool
    praise: str = ""
    clock: str = ""
    countdown: int | None = None
    score: int | None = None
    bar: bool = False

    @property
    def digit(self) -> str:
        number = self.score if self.countdown is None else self.countdown
        return "" if number is None else str(number)

    @property
    def disc(self) -> float:
        """The width of the disc that bears the digit."""
        return (_PAGE_DISC if self.page else _DISC) if self.digit else 0.0


class Overlay:
    def __init__(self, eye: p3d.NodePath, shift: float) -> None:
        self.node = eye.attach_new_node("overlay")
        # Drawn last and in the order made, so that nothing can hide it.
        self.node.set_bin("unsorted", 0)
        self.node.set_depth_test(False)
        self.node.set_depth_write(False)
        self.node.set_transparency(p3d.TransparencyAttrib.M_alpha)
        self._shift = shift
        # A shifted page is narrower, so that its far edge stays in view.
        self._page_width = 2.2 - 0.8 * DISTANCE * abs(tan(radians(shift)))
        self._plaque = self.node.attach_new_node("plaque")
        self._backing = Plate(self._plaque, _NAVY, 0.86)
        self._disc = Plate(self._plaque, _GOLD)
        self._digit = Label(self._plaque, _NAVY, large=True)
        self._stars = self._plaque.attach_new_node("stars")
        self._stars.set_shader(load_shader("sign"))
        for count in (1, 2, 3):
            row = [star(0.05).moved((0.115 * (k - (count - 1) / 2), 0, 0)) for k in range(count)]
            make_node("stars", join(row).painted(_GOLD)).reparent_to(self._stars)
        self._praise = Label(self._plaque, _GOLD)
        self._words = Label(self._plaque, _INK)
        self._clock = Label(self._plaque, _INK, large=True)
        self._bar = EffortBar(self._plaque)
        self._content: _Content | None = None
        self._rest: tuple[TextPlace, str, str] | None = None  # of what was shown last

        self._badge = self.node.attach_new_node("badge")
        _stand(self._badge, -36 if shift < 0 else 36, 32)
        self._badge_backing = Plate(self._badge, _NAVY, 0.8)
        self._badge_words = Label(self._badge, "#ffd98a")

    def show(self, view: View, place: TextPlace) -> None:
        if view.notice:
            content = _Content(view.notice, place.width, place.page)
        else:
            content = _Content(
                view.caption,
                place.width,
                place.page,
                view.praise,
                place.clock,
                view.countdown,
                view.score,
                bar=view.meter is not None,
            )
        if content != self._content:
            self._content = content
            self._write(content)
            self._arrange(content)
        if view.meter is not None:
            self._bar.show(view.meter)
        if (rest := (place, view.notice, view.badge)) != self._rest:
            self._rest = rest
            _stand(self._plaque, self._shift, place.elevation)
            self._plaque.set_alpha_scale(1.0 if view.notice else place.opacity)
            words = self._badge_words
            words.write(view.badge, size=0.07, width=0.7, height=0.19)
            self._badge_backing.resize(words.width + 0.09, words.height + 0.02)
            _reveal(self._badge, words.height > 0)

    def _write(self, content: _Content) -> None:
        disc = content.disc
        if content.page:
            size, width, height = 0.13, self._page_width, 1.55 - 1.2 * disc
        else:
            size, width = 0.1, content.width - disc
            height = (
                0.7 if content.clock else 0.15 if content.praise else min(0.41 / content.width, 0.4)
            )
        self._words.write(content.words, size=size, width=width, height=height)
        self._praise.write(content.praise, size=0.12, width=width, height=0.17)
        self._clock.write(content.clock, size=0.22, width=width, height=0.4)
        self._bar.node.set_sx(min(width / BAR_WIDTH, 1))
        for number, stars in enumerate(self._stars.get_children(), 1):
            _reveal(stars, number == content.score)
        self._disc.resize(disc, disc)
        self._disc.tint(_GOLD if content.countdown is None else _INK)
        self._digit.write(content.digit, size=0.62 * disc, width=0.9 * disc, height=disc)

    def _arrange(self, content: _Content) -> None:
        """A column of stars, praise, words, clock and bar, with the digit above or to the left."""
        disc, bar_width = content.disc, BAR_WIDTH * self._bar.node.get_sx()
        rows = [
            (self._stars, 0.33, 0.11 if content.score else 0.0),
            (self._praise.node, self._praise.width, self._praise.height),
            (self._words.node, self._words.width, self._words.height),
            (self._clock.node, self._clock.width, self._clock.height),
            (self._bar.node, bar_width, BAR_HEIGHT + 0.02 if content.bar else 0.0),
        ]
        width = max((wide for _, wide, high in rows if high), default=0.0)
        height = sum(high for _, _, high in rows)
        gap = _MARGIN if disc and height else 0.0
        if content.page:
            x, top = 0.0, (height - disc - 2 * gap) / 2
            disc_at = (0.0, 0.0, height / 2 + gap)
        else:
            x, top = (disc + gap) / 2, height / 2
            disc_at = (-(width + gap) / 2, 0.0, 0.0)
        for node, _, high in rows:
            node.set_pos(x, 0, top - high / 2)
            _reveal(node, high > 0)
            top -= high
        for node in (self._disc.node, self._digit.node):
            node.set_pos(disc_at)
            _reveal(node, disc > 0)
        self._backing.resize(width + gap + disc + 3 * _MARGIN, max(height, disc) + _MARGIN, 0.07)
        _reveal(self._backing.node, height > 0 and not content.page)


def _stand(node: p3d.NodePath, right: float, up: float) -> None:
    """Square to the level gaze and not turned to the eye, so that a flat window shows no slant."""
    node.set_pos(DISTANCE * tan(radians(right)), DISTANCE, DISTANCE * tan(radians(up)))


def _reveal(node: p3d.NodePath, shown: bool) -> None:
    if shown:
        node.show()
    else:
        node.hide()
