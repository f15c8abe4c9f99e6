// Blue glass with a bright rim, so that it shows against light and dark alike.
uniform float brightness;
uniform float opacity;

in vec3 normal;
in vec3 to_camera;
centroid in float presence;
out vec4 colour;

const vec3 DEEP = vec3(0.0, 0.13, 0.9);
const vec3 PALE = vec3(0.1, 0.55, 1.0);
const vec3 BRIGHT = vec3(0.5, 0.9, 1.0);

void main() {
    vec3 n = normalize(normal);
    float edge = 1.0 - min(abs(dot(n, normalize(to_camera))), 1.0);
#if defined(RIM)
    vec4 glass = vec4(BRIGHT, 0.6 * smoothstep(0.55, 1.0, edge));
#elif defined(SKINNED)
    vec3 shaded = mix(DEEP, PALE, 0.4 + 0.45 * n.z);
    vec4 glass = vec4(mix(shaded, BRIGHT, smoothstep(0.45, 0.95, edge)), mix(0.55, 0.7, edge));
#else
    vec4 glass = vec4(PALE, mix(0.08, 0.8, edge * edge));
#endif
    colour = vec4(encode(glass.rgb * brightness), glass.a * presence * opacity);
}
