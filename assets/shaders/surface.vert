// Places lit surfaces. "Scene" coordinates have the floor at Z = 0.
uniform mat4 p3d_ModelViewProjectionMatrix;
uniform mat4 p3d_ModelMatrix;
uniform mat4 p3d_ViewMatrixInverse;
uniform mat4 scene_to_shadow;
uniform vec3 eye_in_scene;

in vec4 p3d_Vertex;
in vec3 p3d_Normal;
in vec2 p3d_MultiTexCoord0;
in vec3 paint;
in vec3 finish;

out vec3 position;
out vec3 normal;
out vec3 to_camera;
out vec3 in_shadow_map;
out vec2 uv;
// Centroid sampling keeps MSAA from extrapolating these past the edge of a thin triangle.
centroid out vec3 albedo;
centroid out vec3 material;

#ifdef SKINNED
out vec3 at_rest;

void deform(inout vec3 point, inout vec3 facing) {
    at_rest = point;
    skin(0, point, facing);
}
#elif defined(NET)
uniform vec4 balls[2];
uniform vec4 dent[2];  // where the net is pushed and how widely; then by how much

void deform(inout vec3 point, inout vec3 facing) {
    float slack = p3d_MultiTexCoord0.x;
    vec3 offset = (point - dent[0].xyz) / dent[0].w;
    point += dent[1].xyz * slack * exp(-dot(offset, offset));
    vec3 from_ball = point - balls[0].xyz;
    point += normalize(from_ball) * max(balls[0].w + 0.004 - length(from_ball), 0.0);
}
#else
void deform(inout vec3 point, inout vec3 facing) {}
#endif

void main() {
    vec3 point = p3d_Vertex.xyz;
    vec3 facing = p3d_Normal;
    deform(point, facing);
    gl_Position = p3d_ModelViewProjectionMatrix * vec4(point, 1.0);

    vec3 world = (p3d_ModelMatrix * vec4(point, 1.0)).xyz;
    position = world + eye_in_scene;
    normal = normalize(mat3(p3d_ModelMatrix) * facing + vec3(0.0, 0.0, 1e-7));
    to_camera = p3d_ViewMatrixInverse[3].xyz - world;
    // Looking the shadow up a little off the surface keeps it from shading itself.
    in_shadow_map = (scene_to_shadow * vec4(position + 0.005 * normal, 1.0)).xyz;
    uv = p3d_MultiTexCoord0;
    albedo = paint;
    material = finish;
}
