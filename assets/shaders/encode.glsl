// The colour buffer is plain RGBA8, so linear light is turned into sRGB here.
vec3 encode(vec3 light) {
    vec3 curve = 1.055 * pow(max(light, 1e-5), vec3(1.0 / 2.4)) - 0.055;
    return mix(12.92 * light, curve, step(0.0031308, light));
}
