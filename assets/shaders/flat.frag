uniform sampler2D p3d_Texture0;
uniform vec4 p3d_ColorScale;  // linear
uniform float brightness;

in vec2 uv;
in vec3 tint;
out vec4 colour;

void main() {
    vec3 light = tint * p3d_ColorScale.rgb;
    float alpha = p3d_ColorScale.a;
#ifdef PICTURE
    light *= texture(p3d_Texture0, uv).rgb;
#endif
#ifdef GLYPHS
    alpha *= min(1.15 * texture(p3d_Texture0, uv, -0.6).a, 1.0);
#endif
#ifdef DIMMED
    light *= brightness;
#endif
    colour = vec4(encode(light), alpha);
}
