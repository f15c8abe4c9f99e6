// Dual quaternions, which keep a twisted limb's volume. POSES whole poses follow one another.
uniform vec4 bones[2 * BONES * POSES];
in vec4 bone_indices;
in vec4 bone_weights;

vec3 rotate(vec4 q, vec3 v) {
    return v + 2.0 * cross(q.xyz, cross(q.xyz, v) + q.w * v);
}

void skin(int pose, inout vec3 point, inout vec3 facing) {
    vec4 first = bones[2 * (BONES * pose + int(bone_indices.x))];
    vec4 real = vec4(0.0);
    vec4 dual = vec4(0.0);
    for (int i = 0; i < 4; i++) {
        int bone = 2 * (BONES * pose + int(bone_indices[i]));
        vec4 turn = bones[bone];
        float weight = dot(turn, first) < 0.0 ? -bone_weights[i] : bone_weights[i];
        real += weight * turn;
        dual += weight * bones[bone + 1];
    }
    dual /= length(real);
    real = normalize(real);
    point = rotate(real, point)
        + 2.0 * (real.w * dual.xyz - dual.w * real.xyz + cross(real.xyz, dual.xyz));
    facing = rotate(real, facing);
}
