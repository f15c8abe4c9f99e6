import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from assets.body.skeleton import BONES
from foundation.appearance import Appearance
from game.displays.graphics import Graphics
from game.displays.stage import Stage

# The shortest and the tallest body that a patient's record can give.
BODIES = {"small": Appearance("female", 90, "pale"), "large": Appearance("male", 25, "dark")}


class Probe:
    """Reads back what a stage has in its scene graph, in metres from the eye."""

    def __init__(self, stage):
        self.stage = stage
        self._rows = {}

    def show(self, view):
        self.stage.show(view)
        self.scene = self.stage.scenes[view.scene]
        return self

    @property
    def floor(self):
        return self.scene.node.get_z()

    def rows(self, path):
        if path not in self._rows:
            data = path.node().get_geom(0).get_vertex_data()
            array = np.frombuffer(data.get_array(0).get_handle().get_data(), np.float32)
            self._rows[path] = array.reshape(data.get_num_rows(), -1).astype(float)
        return self._rows[path]

    def placed(self, path, points):
        matrix = np.array(path.get_mat(self.stage.eye))
        return points @ matrix[:3, :3] + matrix[3, :3]

    def points(self, name):
        path = self.scene.node.find(f"**/{name}")
        return self.placed(path, self.rows(path)[:, :3])

    def skin(self, *bones, side="rl", part="limbs", avatar="avatar", step=1):
        """The vertices that mostly follow bones whose names start so, as the shader poses them."""
        avatar = getattr(self.scene, avatar)
        rows = self.rows(avatar.node.find(part))
        wanted = [b.startswith(bones or "") and (b[-1] in side or b[-2] != "_") for b in BONES]
        rows = rows[np.array(wanted)[rows[:, -8].astype(int)]][::step]
        quaternions = avatar.bones[rows[:, -8:-4].astype(int)]
        signs = np.sign(np.einsum("vbk,vk->vb", quaternions[..., :4], quaternions[:, 0, :4]))
        blend = np.einsum("vb,vbk->vk", rows[:, -4:] * signs, quaternions)
        real, dual = np.split(blend / np.linalg.norm(blend[:, :4], axis=1, keepdims=True), 2, 1)
        size = np.linalg.norm(dual, axis=1, keepdims=True)
        # The shift is 2 * dual * conjugate(real); scipy multiplies the two as rotations.
        turn = Rotation.from_quat(real)
        product = Rotation.from_quat(np.where(size > 0, dual, real)) * turn.inv()
        return self.placed(
            avatar.node, turn.apply(rows[:, :3]) + 2 * size * product.as_quat()[:, :3]
        )

    def hands(self, side="rl"):
        return self.skin("hand", "thumb", "index", "middle", "ring", "pinky", side=side)

    def shoes(self, side="rl"):
        return self.skin("foot", side=side, part="outfit")

    def balls(self):
        """The centre and radius of each ball that is shown."""
        paths = [self.scene.node.find(name) for name in ("ball", "fresh ball")]
        return [
            (np.array(p.get_pos(self.stage.eye)), p.get_sx() * self.rows(p)[:, 2].max())
            for p in paths
            if p and not p.is_hidden()
        ]

    def ball_gap(self, points):
        return min(np.linalg.norm(points - c, axis=1).min() - radius for c, radius in self.balls())


@pytest.fixture(scope="session", params=BODIES)
def probe(request):
    graphics = Graphics(on_screen=False)
    scenes = ["basketball", "football", "hand", "trunk"]
    stage = Stage(graphics.buffer((16, 16)), appearance=BODIES[request.param], scenes=scenes)
    graphics.close()  # nothing is drawn, and other tests need the driver
    return Probe(stage)


@pytest.fixture(scope="session")
def probe_of():
    return Probe
