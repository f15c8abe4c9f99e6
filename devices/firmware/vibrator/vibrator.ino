// Ideomotor's tendon vibrator, for an STM32 board with the STM32duino core.
// It has never run on a board: make the checks in docs/setup/motor.md before it touches a patient.
#include <Arduino.h>
#include <IWatchdog.h>

#include "vibrator_core.h"

const uint32_t MOTOR_PIN = PA8;  // to the gate of the motor's transistor
const uint32_t PWM_HZ = 20000;   // above hearing, and far above the EEG and EMG
const uint32_t PWM_BITS = 10;
const uint32_t BAUD = 115200;
const uint32_t WATCHDOG_US = 100000;  // if this loop hangs, a restart lets go of the pin

static Vibrator vibrator;

static void setDuty(uint16_t thousandths) {
    analogWrite(MOTOR_PIN, thousandths * ((1u << PWM_BITS) - 1) / 1000);
}

// Serial.write waits when its buffer is full, and the motor would run on meanwhile.
static void sendLine(const char *line, size_t length) {
    if (Serial.availableForWrite() >= (int)length) Serial.write((const uint8_t *)line, length);
}

void setup() {
    analogWriteResolution(PWM_BITS);
    analogWriteFrequency(PWM_HZ);
    vibrator_start(&vibrator, VibratorBoard{setDuty, sendLine}, millis());
    Serial.begin(BAUD);
    IWatchdog.begin(WATCHDOG_US);
}

void loop() {
    vibrator_tick(&vibrator, millis());
    // One byte a turn, so that a flood cannot keep the limits from being checked.
    if (Serial.available()) vibrator_receive(&vibrator, (uint8_t)Serial.read());
    IWatchdog.reload();
}
