/* Runs the firmware's core in real time on standard input and output.
 * Usage: board LOG FIRST_MILLIS. Each change of duty adds a line to LOG. */
#define _POSIX_C_SOURCE 200809L
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "vibrator_core.h"

static Vibrator vibrator;
static FILE *log_file;
static uint64_t reached_ms, offset_ms, heard_ms;
static unsigned duty;

static uint64_t monotonic_ms(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

static void set_duty(uint16_t thousandths) {
    if (thousandths == duty) return;
    duty = thousandths;
    fprintf(log_file, "%llu %u %llu\n", (unsigned long long)reached_ms, duty,
            (unsigned long long)(reached_ms - heard_ms));
    fflush(log_file);
}

static void send_line(const char *line, size_t length) {
    if (write(STDOUT_FILENO, line, length) < 0) return; /* dropped, as on the board */
}

static bool hear_one_line(void) {
    uint8_t byte;
    while (read(STDIN_FILENO, &byte, 1) == 1) {
        heard_ms = reached_ms;
        vibrator_receive(&vibrator, byte);
        if (byte == '\n') return true;
    }
    return false;
}

int main(int count, char **arguments) {
    if (count != 3 || !(log_file = fopen(arguments[1], "a"))) return 2;
    pid_t parent = getppid();
    fcntl(STDIN_FILENO, F_SETFL, O_NONBLOCK);
    reached_ms = monotonic_ms();
    offset_ms = strtoull(arguments[2], NULL, 10) - reached_ms;
    vibrator_start(&vibrator, (VibratorBoard){set_duty, send_line},
                   (uint32_t)(reached_ms + offset_ms));
    while (getppid() == parent) {
        poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, duty ? 2 : 100);
        /* A board never misses a millisecond, but this process does on a busy machine. It makes
         * up for each, and takes the heartbeats that queued meanwhile as if they had just come. */
        for (uint64_t now = monotonic_ms(); reached_ms < now;) {
            vibrator_tick(&vibrator, (uint32_t)(++reached_ms + offset_ms));
            if (duty && reached_ms - heard_ms == 200) hear_one_line();
        }
        hear_one_line();
    }
    return 0;
}
