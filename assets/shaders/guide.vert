// Places the guide. It fades where it meets the patient's own skin, so the two never flicker.
uniform mat4 p3d_ModelViewProjectionMatrix;
uniform mat4 p3d_ModelMatrix;
uniform mat4 p3d_ViewMatrixInverse;

in vec4 p3d_Vertex;
in vec3 p3d_Normal;
in vec2 p3d_MultiTexCoord0;  // x is how much of the point belongs to the limb

out vec3 normal;
out vec3 to_camera;
centroid out float presence;
invariant gl_Position;

void main() {
    vec3 point = p3d_Vertex.xyz;
    vec3 facing = p3d_Normal;
    presence = 1.0;
#ifdef SKINNED
    vec3 own = point;
    vec3 own_facing = facing;
    skin(0, point, facing);
    skin(1, own, own_facing);
    presence = p3d_MultiTexCoord0.x * smoothstep(0.004, 0.03, distance(point, own));
#endif
#ifdef MASK
    // The patient's own limb, with all its depths squeezed to just behind the near plane.
    gl_Position = p3d_ModelViewProjectionMatrix * vec4(own, 1.0);
    gl_Position.z = mix(-gl_Position.w, gl_Position.z, 0.01);
#else
    gl_Position = p3d_ModelViewProjectionMatrix * vec4(point, 1.0);
#endif
    normal = mat3(p3d_ModelMatrix) * facing;
    to_camera = p3d_ViewMatrixInverse[3].xyz - (p3d_ModelMatrix * vec4(point, 1.0)).xyz;
}
