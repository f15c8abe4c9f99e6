"""A movement solved ahead of time, so that a frame only blends two of its poses."""

import numpy as np
from scipy.spatial.transform import Rotation

from assets.body.skeleton import BONES, Skeleton
from assets.meshes.vectors import dot
from game.avatar.kinematics import solve
from game.avatar.pose import Pose


def bake(skeleton: Skeleton, poses: Pose) -> np.ndarray:
    """(frames, bones, 8) dual quaternions, as the skinning shader takes them."""
    motions = solve(skeleton, poses)
    rotations = np.stack(np.broadcast_arrays(*(m.rotation for m in motions)), axis=-3)
    shifts = np.stack(np.broadcast_arrays(*(m.shift for m in motions)), axis=-2)
    real = Rotation.from_matrix(rotations.reshape(-1, 3, 3)).as_quat().reshape(-1, len(BONES), 4)
    # q and -q are one rotation, but only neighbours of the same sign can be blended.
    real[1:] *= np.cumprod(np.sign(dot(real[1:], real[:-1])), axis=0)[..., None]
    axis, scalar = real[..., :3], real[..., 3:]
    dual = [scalar * shifts + np.cross(shifts, axis), -dot(shifts, axis)[..., None]]
    return np.concatenate([real, *(part / 2 for part in dual)], axis=-1).astype(np.float32)


def sample(frames: np.ndarray, share: float) -> np.ndarray:
    """What lies `share` of the way from the first frame to the last."""
    place = share * (len(frames) - 1)
    if place == int(place):  # as all through a rest
        return frames[int(place)]
    index = min(int(place), len(frames) - 2)
    return frames[index] + (frames[index + 1] - frames[index]) * (place - index)
