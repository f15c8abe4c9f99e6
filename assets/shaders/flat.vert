// Places what takes no light: sky, signs, lettering and confetti.
uniform mat4 p3d_ModelViewProjectionMatrix;

in vec4 p3d_Vertex;
in vec2 p3d_MultiTexCoord0;
out vec2 uv;
out vec3 tint;

#ifndef GLYPHS
in vec3 paint;
#endif
#ifdef PLATE
uniform vec4 shape;  // half the straight width and height, and the corners' radius
#endif
#ifdef CONFETTI
uniform vec4 burst;  // seconds since it went off, the share of pieces that fly, and their size
in vec3 p3d_Normal;  // how far the piece is thrown
#endif

void main() {
    vec4 point = p3d_Vertex;
    uv = p3d_MultiTexCoord0;
#ifdef GLYPHS
    tint = vec3(1.0);
#else
    tint = paint;
#endif
#ifdef PLATE
    point.xz = point.xz * shape.z + uv * shape.xy;
#endif
#ifdef CONFETTI
    float seconds = burst.x;
    float spin = 40.0 * uv.y + seconds * (3.0 + 4.0 * uv.y);
    float size = step(uv.x, burst.y) * smoothstep(0.0, 0.15, seconds) * burst.z;
    point.xz = mat2(cos(spin), sin(spin), -sin(spin), cos(spin)) * point.xz;
    point.xy = point.x * vec2(cos(0.7 * spin), sin(0.7 * spin));
    point.xyz = point.xyz * size + p3d_Normal * (1.0 - exp(-3.0 * seconds));
    point.z -= (0.25 + 0.3 * uv.y) * seconds * seconds / (0.6 + seconds);
    tint *= 0.75 + 0.25 * cos(1.4 * spin);
#endif
    gl_Position = p3d_ModelViewProjectionMatrix * point;
}
