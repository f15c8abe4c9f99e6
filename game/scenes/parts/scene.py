"""What the stage asks of a scene."""

from typing import TYPE_CHECKING, NamedTuple

from foundation.appearance import Appearance
from foundation.channels import BodySide
from game.view import View

if TYPE_CHECKING:
    from panda3d.core import Point3


class TextPlace(NamedTuple):
    """Where words can stand clear of the action."""

    elevation: float  # degrees above the level gaze
    opacity: float = 1.0
    width: float = 1.5  # metres that are free for them, at their distance
    page: bool = False  # the words are all there is to see, and may fill the view
    clock: str = ""  # the time left, to stand under them


class Scene:
    def __init__(self, appearance: Appearance) -> None:
        import panda3d.core as p3d  # not above, so that `check` can read an added scene without it

        self.node = p3d.NodePath(type(self).__name__)  # the stage puts the eye at its parent
        self.sun: p3d.NodePath | None = None  # a camera that sees whatever casts a shadow

    def show(self, view: View) -> TextPlace:
        """Draw `view`, whatever was drawn before."""
        raise NotImplementedError

    def limb_place(self, side: BodySide) -> "Point3 | None":
        """Where in `node` the limb to be watched now is, for the report on the head."""
        return None
