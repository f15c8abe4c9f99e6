/* The vibrator's line protocol and limits, for any board: C99, no heap, no library calls.
 * docs/setup/vibrator.md describes both. Times are a millisecond counter, which may wrap. */
#ifndef VIBRATOR_CORE_H
#define VIBRATOR_CORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define VIBRATOR_VERSION 1u
#define VIBRATOR_SILENCE_MS 250u
#define VIBRATOR_HIGHEST_DUTY 800u /* thousandths */
#define VIBRATOR_LONGEST_BURST_MS 10000u
#define VIBRATOR_MOST_IN_WINDOW_MS 36000u

/* The rest and the window are a little shorter than the host's 1 s and 60 s, so that delay on
 * the line does not cut a burst that the host rightly allowed. */
#define VIBRATOR_SHORTEST_REST_MS 900u
#define VIBRATOR_SLOT_MS 100u
#define VIBRATOR_SLOTS 598u

#define VIBRATOR_LONGEST_LINE 40u

typedef struct {
    void (*set_duty)(uint16_t thousandths);
    void (*send)(const char *line, size_t length); /* must drop a line rather than wait */
} VibratorBoard;

typedef struct {
    VibratorBoard board;
    uint32_t now;
    bool greeted;
    uint32_t left_ms; /* of the burst; 0 while the motor is still */
    uint32_t silent_ms;
    uint32_t still_ms;
    uint32_t on_since_rest_ms;
    uint32_t on_in_window_ms;
    uint8_t on_in_slot_ms[VIBRATOR_SLOTS];
    uint16_t slot;
    uint8_t slot_age_ms;
    char line[VIBRATOR_LONGEST_LINE];
    uint8_t line_length;
    bool line_overlong;
} Vibrator;

void vibrator_start(Vibrator *vibrator, VibratorBoard board, uint32_t now);

/* Call it at least every few milliseconds, and before handing over bytes. */
void vibrator_tick(Vibrator *vibrator, uint32_t now);

void vibrator_receive(Vibrator *vibrator, uint8_t byte);

#ifdef __cplusplus
}
#endif

#endif
