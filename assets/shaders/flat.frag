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
    vec3 root = texture(p3d_Texture0, uv).rgb;
    light *= root * root;
#endif
#ifdef GLYPHS
    alpha *= min(1.15 * texture(p3d_Texture0, uv, -0.6).a, 1.0);
#endif
#ifdef DIMMED
    light *= brightness;
#endif
    colour = vec4(encode(light), alpha);
#ifdef PICTURE
    // Less than one step of noise hides the bands in a dark sky.
    colour.rgb += (fract(dot(gl_FragCoord.xy, vec2(0.754878, 0.569840))) - 0.5) / 255.0;
#endif
}
