"""Hand a mesh to Panda3D, as one draw call."""

import numpy as np
import panda3d.core as p3d

from assets.meshes.mesh import Mesh

BONES_PER_VERTEX = 4


def make_node(name: str, mesh: Mesh) -> p3d.NodePath:
    columns = {
        "vertex": (mesh.points, p3d.Geom.C_point),
        "normal": (mesh.normals, p3d.Geom.C_normal),
        "texcoord": (mesh.uv, p3d.Geom.C_texcoord),
        "paint": (mesh.colours, p3d.Geom.C_other),
        "finish": (mesh.finish, p3d.Geom.C_other),
    }
    if mesh.weights.size:
        bones = np.argsort(-mesh.weights, axis=1)[:, :BONES_PER_VERTEX]
        weights = np.take_along_axis(mesh.weights, bones, axis=1)
        columns["bone_indices"] = (bones, p3d.Geom.C_other)
        columns["bone_weights"] = (weights / weights.sum(axis=1, keepdims=True), p3d.Geom.C_other)

    layout = p3d.GeomVertexArrayFormat()
    for column, (values, contents) in columns.items():
        layout.add_column(column, values.shape[1], p3d.Geom.NT_float32, contents)
    data = p3d.GeomVertexData(
        name, p3d.GeomVertexFormat.register_format(layout), p3d.Geom.UH_static
    )
    rows = np.hstack([values for values, _ in columns.values()]).astype(np.float32)
    data.modify_array_handle(0).set_data(rows.tobytes())

    triangles = p3d.GeomTriangles(p3d.Geom.UH_static)
    triangles.set_index_type(p3d.Geom.NT_uint32)
    triangles.modify_vertices().modify_handle().set_data(mesh.triangles.astype(np.uint32).tobytes())
    geom = p3d.Geom(data)
    geom.add_primitive(triangles)
    node = p3d.GeomNode(name)
    node.add_geom(geom)
    return p3d.NodePath(node)


def never_cull(path: p3d.NodePath) -> None:
    """For a mesh that a shader moves, so that its bounds say nothing about where it is."""
    path.node().set_bounds(p3d.OmniBoundingVolume())
    path.node().set_final(True)
