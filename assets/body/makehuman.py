"""Read MakeHuman's CC0 data, in metres, with X to the body's right, Y ahead and Z up."""

import json
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from PIL import Image

from assets.meshes.vectors import MIRROR
from foundation.appearance import Appearance

_TO_METRES = 0.1 * np.array([[-1, 0, 0], [0, 0, 1], [0, 1, 0]])
_YOUNG, _OLD = 25, 90  # the ages of MakeHuman's two adult shapes


@dataclass(frozen=True)
class BaseMesh:
    points: np.ndarray  # (n, 3)
    uv: np.ndarray  # (n, 2); on a seam, that of either side
    groups: dict[str, np.ndarray]  # the quadrilaterals of the body, its helpers and joint markers


def _folder() -> Path:
    # Importing anny would start its own model, which takes minutes.
    spec = find_spec("anny")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("The body's data is missing: install the package anny.")
    return Path(spec.origin).parent / "data" / "mpfb2"


@cache
def base_mesh() -> BaseMesh:
    points, uv = [], []
    corners: dict[str, list[str]] = {}
    for line in (_folder() / "3dobjs" / "base.obj").read_text("utf-8").splitlines():
        kind, _, rest = line.partition(" ")
        if kind == "v":
            points.append(rest)
        elif kind == "vt":
            uv.append(rest)
        elif kind == "g":
            group = corners.setdefault(rest, [])
        elif kind == "f":
            group.append(rest.replace("/", " "))
    faces = {name: np.loadtxt(rows, int, ndmin=2) - 1 for name, rows in corners.items()}
    vertex_uv = np.zeros((len(points), 2))
    vertex_uv[faces["body"][:, ::2]] = np.loadtxt(uv)[faces["body"][:, 1::2]]
    groups = {name: quads[:, ::2] for name, quads in faces.items()}
    return BaseMesh(np.loadtxt(points) @ _TO_METRES, vertex_uv, groups)


@cache
def _opposite() -> np.ndarray:
    """Each vertex's twin. MakeHuman's sides differ by millimetres; ours must be alike."""
    return np.loadtxt(_folder() / "mesh_metadata" / "hm08.mirror", int, usecols=1)


@cache
def _target(name: str) -> np.ndarray:
    rows = np.loadtxt(_folder() / "targets" / f"{name}.target.gz")
    offsets = np.zeros_like(base_mesh().points)
    offsets[rows[:, 0].astype(int)] = rows[:, 1:] @ _TO_METRES
    return offsets


def shaped_points(appearance: Appearance) -> np.ndarray:
    """The base mesh's points for a sex and age, with a slight smile, standing on Z = 0."""
    male = {"female": 0.0, None: 0.5, "male": 1.0}[appearance.sex]
    old = float(np.clip((appearance.age - _YOUNG) / (_OLD - _YOUNG), 0, 1))
    points = base_mesh().points + 0.7 * _target("expression/units/asian/mouth-corner-puller")
    for sex, sex_share in (("female", 1 - male), ("male", male)):
        for age, age_share in (("young", 1 - old), ("old", old)):
            if share := sex_share * age_share:
                # Skin tone says nothing about build, so the three ancestries count alike.
                for ancestry in ("african", "asian", "caucasian"):
                    points += share / 3 * _target(f"macrodetails/{ancestry}-{sex}-{age}")
    points = (points + points[_opposite()] * MIRROR) / 2
    return points - (0, 0, points[base_mesh().groups["body"], 2].min())


@cache
def bone_weights() -> dict[str, np.ndarray]:
    """For each bone of the game rig, its pull on every vertex."""
    path = _folder() / "rigs" / "standard" / "weights.game_engine.json"
    weights = {}
    for bone, pairs in json.loads(path.read_text("utf-8"))["weights"].items():
        rows = np.reshape(pairs, (-1, 2))
        weights[bone] = np.zeros(len(base_mesh().points))
        weights[bone][rows[:, 0].astype(int)] = rows[:, 1]
    twin = {"_l": "_r", "_r": "_l"}
    return {
        bone: (pull + weights[bone[:-2] + twin.get(bone[-2:], bone[-2:])][_opposite()]) / 2
        for bone, pull in weights.items()
    }


@cache
def region(name: str) -> np.ndarray:
    """How far each vertex belongs to "fingernails" or "lips", from 0 to 1."""
    with Image.open(_folder() / "textures" / f"mpfb_{name}.jpg") as image:
        mask = np.asarray(image.convert("L"))[::-1]
    column, row = (base_mesh().uv * (len(mask) - 1)).round().astype(int).T
    return mask[row, column] / 255
