// The few calls of STM32duino that the sketch makes. It stands in for Arduino.h and IWatchdog.h.
#ifndef FIRMWARE_ARDUINO_H
#define FIRMWARE_ARDUINO_H

#include <stdint.h>
#include <stdio.h>

void setup();
void loop();

const uint32_t PA8 = 8;
static uint32_t now_ms, fed_ms, pwm_bits = 8, pwm_value;

inline uint32_t millis() { return now_ms; }
inline void analogWriteFrequency(uint32_t) {}
inline void analogWriteResolution(int bits) { pwm_bits = (uint32_t)bits; }
inline void analogWrite(uint32_t, uint32_t value) {
    if (value != pwm_value) printf("%u %.2f\n", now_ms, value / (double)((1u << pwm_bits) - 1));
    pwm_value = value;
}

static struct {
    void begin(uint32_t) {}
    void reload() { fed_ms = now_ms; }
} IWatchdog;

// It reads standard input, and no one reads its answers: its buffer is always full.
static struct {
    void begin(unsigned long) {}
    int available() { return ungetc(getchar(), stdin) != EOF; }
    int read() { return getchar(); }
    int availableForWrite() { return 0; }
    size_t write(const uint8_t *, size_t length) { return puts("blocked"), length; }
} Serial;

int main() {
    for (setup(); now_ms < 1000; now_ms++) {
        for (int turn = 0; turn < 100; turn++) loop();
    }
    return now_ms - fed_ms > 1;
}

#endif
