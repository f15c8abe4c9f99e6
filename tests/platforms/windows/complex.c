/* Wine 10's ucrtbase has only stubs for C99's complex functions, and a call to one aborts.
   Loading this DLL overwrites each stub with a jump to mingw's function. */
#include <complex.h>
#include <string.h>
#include <windows.h>

/* Microsoft passes complex numbers as structs, and its long double is a double. */
#define BOTH(DEFINE, name) DEFINE(name, double, ) DEFINE(name, float, f)
#define FROM(z) __builtin_complex(z.re, z.im)
#define TO(z) {__real__ z, __imag__ z}
typedef struct { double re, im; } pair;
typedef struct { float re, im; } pairf;

#define TO_REAL(name, T, f) static T our_##name##f(pair##f z) { return name##f(FROM(z)); }
#define UNARY(name, T, f) \
    static pair##f our_##name##f(pair##f z) { T complex w = name##f(FROM(z)); return (pair##f)TO(w); }
#define BINARY(name, T, f) \
    static pair##f our_##name##f(pair##f y, pair##f z) { \
        T complex w = name##f(FROM(y), FROM(z)); \
        return (pair##f)TO(w); \
    }
#define FUNCTIONS(X) \
    X(TO_REAL, creal) X(TO_REAL, cimag) X(TO_REAL, cabs) X(TO_REAL, carg) X(BINARY, cpow) \
    X(UNARY, conj) X(UNARY, cexp) X(UNARY, clog) X(UNARY, csqrt) \
    X(UNARY, csin) X(UNARY, ccos) X(UNARY, ctan) X(UNARY, casin) X(UNARY, cacos) X(UNARY, catan) \
    X(UNARY, csinh) X(UNARY, ccosh) X(UNARY, ctanh) \
    X(UNARY, casinh) X(UNARY, cacosh) X(UNARY, catanh)
FUNCTIONS(BOTH)
static pair build(double re, double im) { return (pair){re, im}; }
static pairf buildf(float re, float im) { return (pairf){re, im}; }

static void redirect(const char *name, void *target) {
    unsigned char jump[12] = {0x48, 0xb8, [10] = 0xff, 0xe0}; /* mov rax, target; jmp rax */
    void *stub = GetProcAddress(GetModuleHandleA("ucrtbase"), name);
    DWORD protection;
    memcpy(jump + 2, &target, sizeof target);
    if (stub && VirtualProtect(stub, sizeof jump, PAGE_EXECUTE_READWRITE, &protection)) {
        memcpy(stub, jump, sizeof jump);
        VirtualProtect(stub, sizeof jump, protection, &protection);
    }
}

BOOL WINAPI DllMain(HINSTANCE instance, DWORD reason, void *reserved) {
    if (reason != DLL_PROCESS_ATTACH) return TRUE;
#define REDIRECT(DEFINE, name) \
    redirect(#name, our_##name); redirect(#name "l", our_##name); redirect(#name "f", our_##name##f);
    FUNCTIONS(REDIRECT)
    redirect("_LCbuild", build);
    redirect("_FCbuild", buildf);
    return TRUE;
}
