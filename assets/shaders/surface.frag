// One sun with shadows, light from sky and ground, and a sheen.
uniform vec3 to_sun;
uniform vec3 sun_light;
uniform vec3 sky_light;
uniform vec3 ground_light;
uniform vec4 haze;  // colour, and density per metre
uniform vec3 room_low;
uniform vec3 room_high;
uniform vec4 balls[2];  // centre and radius
uniform float brightness;
uniform sampler2DShadow shadow_map;
uniform vec4 p3d_ColorScale;

in vec3 position;
in vec3 normal;
in vec3 to_camera;
in vec3 in_shadow_map;
in vec2 uv;
centroid in vec3 albedo;
centroid in vec3 material;  // gloss, glow, softness
out vec4 colour;

#ifdef TEXTURED
uniform sampler2D p3d_Texture0;

// Four samples along the pixel's footprint keep a floor sharp at a slant. The driver's anisotropic
// filter would do the same, but Mesa's software one stalls on ground that reaches the horizon.
vec3 picture() {
    vec2 size = vec2(textureSize(p3d_Texture0, 0));
    vec2 dx = dFdx(uv);
    vec2 dy = dFdy(uv);
    float across = length(dx * size);
    float down = length(dy * size);
    vec2 along = across > down ? dx : dy;
    float level = log2(max(min(across, down), 0.25 * max(across, down)));
    vec3 sum = vec3(0.0);
    for (int i = 0; i < 4; i++) {
        sum += textureLod(p3d_Texture0, uv + (0.25 * i - 0.375) * along, level).rgb;
    }
    return sum * sum / 16.0;
}
#endif
#ifdef GROUND
uniform sampler2D ground_shade;  // how much sun and how much sky reach the ground
uniform float ground_shade_size;
#endif
#ifdef SKINNED
uniform sampler3D mottle;
in vec3 at_rest;
#endif

float sunlit() {
    vec3 p = in_shadow_map;
    if (any(greaterThan(abs(p - 0.5), vec3(0.495)))) return 1.0;
    p.z -= 0.0004;
    const vec3 d = vec3(0.0011, 0.0004, 0.0);
    return 0.25 * (
        texture(shadow_map, p + d) + texture(shadow_map, p - d)
        + texture(shadow_map, p + vec3(-d.y, d.x, 0.0))
        + texture(shadow_map, p + vec3(d.y, -d.x, 0.0)));
}

// A ball flies out of the shadow map, so its shade is worked out exactly: (sun, sky).
vec2 past_ball(vec4 ball, vec3 n) {
    vec3 offset = ball.xyz - position;
    float ahead = dot(offset, to_sun);
    float squared = dot(offset, offset);
    float miss = sqrt(max(squared - ahead * ahead, 0.0));
    float blur = 0.003 + 0.02 * max(ahead, 0.0);
    float sun = ahead > 0.0 ? smoothstep(-blur, blur, miss - ball.w) : 1.0;
    float covered = max(dot(n, offset), 0.0) * inversesqrt(squared) * ball.w * ball.w / squared;
    return vec2(ball.w > 0.0 ? sun : 1.0, 1.0 - 0.8 * min(covered, 1.0));
}

// Less light reaches the corners of a room.
float out_of_corners(vec3 n) {
    vec3 gap = max(min(position - room_low, room_high - position), 0.0) + 9.0 * n * n;
    vec3 open = 1.0 - 0.4 / (1.0 + 2.0 * gap * (1.0 + gap));
    return open.x * open.y * open.z;
}

void main() {
    vec3 n = normalize(normal);
    float range = length(to_camera);
    vec3 v = to_camera / range;
    float gloss = material.x;
    float soft = material.z;
    vec3 base = albedo;

#ifdef TEXTURED
    base *= picture();
#endif
#ifdef SKINNED
    float blotch = texture(mottle, at_rest * 3.0).r - 0.5;
    float grain = texture(mottle, at_rest * 31.0).r - 0.5;
    base *= 1.0 + soft * blotch * vec3(0.08, 0.2, 0.2) + 0.13 * grain;
    gloss *= 1.0 + 0.5 * grain;
    // On fingers, uv holds the distance from a joint and the depth of its creases.
    float wave = 2600.0 * uv.x + 5.0 * blotch;
    float crease = mix(pow(0.5 + 0.5 * cos(wave), 3.0), 0.3, min(fwidth(wave) * 0.4, 1.0));
    base *= 1.0 - uv.y * crease * vec3(0.26, 0.36, 0.36);
#endif

    vec2 reach = vec2(1.0, out_of_corners(n));
#ifndef DISTANT
    reach *= vec2(sunlit(), 1.0) * past_ball(balls[0], n) * past_ball(balls[1], n);
#endif
#ifdef GROUND
    vec2 root = texture(ground_shade, position.xy / ground_shade_size + 0.5).rg;
    reach *= root * root;
#endif

    // Red light travels furthest under the skin, so it wraps furthest past the shadow's edge.
    float facing = dot(n, to_sun);
    vec3 wrap = soft * vec3(0.36, 0.16, 0.1);
    vec3 direct = max(facing + wrap, 0.0) / (1.0 + wrap);
    direct *= reach.x + soft * vec3(0.5, 0.1, 0.0) * reach.x * (1.0 - reach.x);
    float square_on = max(dot(n, v), 0.0);
    vec3 ambient = mix(ground_light, sky_light, 0.5 + 0.5 * n.z) * reach.y;
#ifdef SKINNED
    ambient *= 0.72 + 0.36 * square_on;
#endif
    vec3 light = base * (sun_light * direct + ambient);

#ifndef DISTANT
    float sharpness = exp2(2.0 + 8.0 * gloss);
    float highlight = pow(max(dot(n, normalize(v + to_sun)), 0.0), sharpness);
    light += sun_light * reach.x * max(facing, 0.0) * highlight * min(sharpness * 0.004, 1.0);
    float grazing = (1.0 - square_on) * (1.0 - square_on);
    light += sky_light * reach.y * gloss * (0.02 + 0.45 * grazing * grazing);
#endif

    light = mix(light, base, material.y);
    light = mix(haze.rgb, light, 1.0 / (1.0 + haze.a * range));
    // Bright colours roll off instead of clipping.
    vec3 over = max(light - 0.7, 0.0);
    light = min(light, 0.7) + over / (1.0 + over / 0.34);
    colour = vec4(encode(light * brightness), p3d_ColorScale.a);
}
