#include "vibrator_core.h"

#define NOTICE 0u
#define HIGHEST_NUMBER 65535u
#define CHECKSUM_LENGTH 5u /* a star and four hexadecimal digits */
#define MOST_DIGITS 9u     /* so that no number overflows */
#define WINDOW_MS ((uint32_t)VIBRATOR_SLOTS * VIBRATOR_SLOT_MS)

/* Writing lines */

typedef struct {
    char text[48]; /* the longest reply takes 40 */
    size_t length;
} Reply;

static void write_checksum(const char *text, size_t length, char *checksum) {
    uint16_t crc = 0xFFFFu; /* CRC-16/CCITT-FALSE */
    for (size_t i = 0; i < length; i++) {
        crc ^= (uint16_t)((uint16_t)(uint8_t)text[i] << 8);
        for (int bit = 0; bit < 8; bit++) {
            crc = (uint16_t)(((unsigned)crc << 1) ^ ((crc & 0x8000u) ? 0x1021u : 0u));
        }
    }
    checksum[0] = '*';
    for (int digit = 0; digit < 4; digit++) {
        checksum[1 + digit] = "0123456789ABCDEF"[(crc >> (12 - 4 * digit)) & 0xF];
    }
}

static void put_text(Reply *reply, const char *text) {
    while (*text) reply->text[reply->length++] = *text++;
}

static void put_number(Reply *reply, uint32_t number) {
    uint32_t place = 1;
    while (number / place >= 10) place *= 10;
    for (; place; place /= 10) reply->text[reply->length++] = (char)('0' + number / place % 10);
}

/* The line ends with `reason`, or with `value` if there is none. */
static void say(Vibrator *v, uint32_t number, const char *word, const char *reason,
                uint32_t value) {
    Reply reply;
    reply.length = 0;
    put_number(&reply, number);
    put_text(&reply, " ");
    put_text(&reply, word);
    put_text(&reply, " ");
    put_number(&reply, v->now);
    put_text(&reply, " ");
    if (reason) {
        put_text(&reply, reason);
    } else {
        put_number(&reply, value);
    }
    write_checksum(reply.text, reply.length, reply.text + reply.length);
    reply.length += CHECKSUM_LENGTH;
    put_text(&reply, "\n");
    v->board.send(reply.text, reply.length);
}

/* The motor and its limits */

static void switch_off(Vibrator *v, const char *reason) {
    v->board.set_duty(0);
    v->left_ms = 0;
    say(v, NOTICE, "END", reason, 0);
}

static void interrupt_burst(Vibrator *v, const char *reason) {
    if (v->left_ms) switch_off(v, reason);
}

static bool at_limit(const Vibrator *v) {
    return v->on_since_rest_ms >= VIBRATOR_LONGEST_BURST_MS ||
           v->on_in_window_ms >= VIBRATOR_MOST_IN_WINDOW_MS;
}

static void count_millisecond(Vibrator *v, bool on) {
    if (on) {
        v->still_ms = 0;
        v->on_since_rest_ms++;
        v->on_in_window_ms++;
        v->on_in_slot_ms[v->slot]++;
    } else if (v->still_ms < VIBRATOR_SHORTEST_REST_MS &&
               ++v->still_ms == VIBRATOR_SHORTEST_REST_MS) {
        v->on_since_rest_ms = 0;
    }
    if (++v->slot_age_ms == VIBRATOR_SLOT_MS) {
        v->slot_age_ms = 0;
        v->slot = (uint16_t)((v->slot + 1u) % VIBRATOR_SLOTS);
        v->on_in_window_ms -= v->on_in_slot_ms[v->slot];
        v->on_in_slot_ms[v->slot] = 0;
    }
}

void vibrator_start(Vibrator *v, VibratorBoard board, uint32_t now) {
    *v = (Vibrator){.board = board, .now = now};
    board.set_duty(0);
}

void vibrator_tick(Vibrator *v, uint32_t now) {
    uint32_t elapsed = now - v->now; /* unsigned, so right across a wrap */
    if (elapsed > WINDOW_MS) elapsed = WINDOW_MS;
    v->now = now;
    for (uint32_t i = 0; i < elapsed; i++) count_millisecond(v, v->left_ms != 0);
    if (!v->left_ms) return;
    v->silent_ms += elapsed;
    if (elapsed >= v->left_ms) {
        switch_off(v, "done");
    } else if (v->silent_ms >= VIBRATOR_SILENCE_MS) {
        switch_off(v, "silence");
    } else if (at_limit(v)) {
        switch_off(v, "limit");
    } else {
        v->left_ms -= elapsed;
    }
}

/* Reading lines. Each `take` moves on only if what it wants is there. */

typedef struct {
    const char *next;
    const char *end;
} Cursor;

static bool take_text(Cursor *cursor, const char *text) {
    const char *next = cursor->next;
    while (*text) {
        if (next == cursor->end || *next++ != *text++) return false;
    }
    cursor->next = next;
    return true;
}

static bool take_number(Cursor *cursor, uint32_t *number) {
    size_t digits = 0;
    *number = 0;
    while (cursor->next < cursor->end && *cursor->next >= '0' && *cursor->next <= '9' &&
           digits < MOST_DIGITS) {
        *number = *number * 10 + (uint32_t)(*cursor->next++ - '0');
        digits++;
    }
    return digits > 0;
}

/* True if the rest of the line is exactly this word and so many numbers. */
static bool is_command(Cursor cursor, const char *word, uint32_t *numbers, size_t count) {
    if (!take_text(&cursor, word)) return false;
    for (size_t i = 0; i < count; i++) {
        if (!take_text(&cursor, " ") || !take_number(&cursor, &numbers[i])) return false;
    }
    return cursor.next == cursor.end;
}

static void refuse(Vibrator *v, uint32_t number, const char *reason) {
    interrupt_burst(v, "fault");
    say(v, number, "REFUSED", reason, 0);
}

static void switch_on(Vibrator *v, uint32_t number, uint32_t duty, uint32_t duration_ms) {
    if (!duty || duty > VIBRATOR_HIGHEST_DUTY || !duration_ms ||
        duration_ms > VIBRATOR_LONGEST_BURST_MS) {
        refuse(v, number, "range");
    } else if (at_limit(v)) {
        refuse(v, number, "limit");
    } else {
        v->left_ms = duration_ms;
        v->board.set_duty((uint16_t)duty);
        say(v, number, "OK", NULL, v->left_ms);
    }
}

static void obey(Vibrator *v, uint32_t number, Cursor command) {
    uint32_t numbers[2];
    v->silent_ms = 0;
    if (is_command(command, "OFF", numbers, 0)) {
        interrupt_burst(v, "stopped");
        say(v, number, "OK", NULL, 0);
    } else if (is_command(command, "HELLO", numbers, 1)) {
        interrupt_burst(v, "stopped");
        v->greeted = numbers[0] == VIBRATOR_VERSION;
        say(v, number, "READY", NULL, VIBRATOR_VERSION);
    } else if (!v->greeted) {
        refuse(v, number, "ungreeted"); /* this is how a host learns that the board restarted */
    } else if (is_command(command, "PING", numbers, 0)) {
        say(v, number, "OK", NULL, v->left_ms);
    } else if (is_command(command, "ON", numbers, 2)) {
        switch_on(v, number, numbers[0], numbers[1]);
    } else {
        refuse(v, number, "unknown");
    }
}

static bool obey_if_sound(Vibrator *v, size_t length) {
    char checksum[CHECKSUM_LENGTH + 1] = {0};
    uint32_t number;
    if (length <= CHECKSUM_LENGTH) return false;
    Cursor command = {v->line, v->line + length - CHECKSUM_LENGTH};
    Cursor written_checksum = {command.end, v->line + length};
    write_checksum(v->line, length - CHECKSUM_LENGTH, checksum);
    if (!take_text(&written_checksum, checksum) || !take_number(&command, &number) ||
        number == NOTICE || number > HIGHEST_NUMBER || !take_text(&command, " ")) {
        return false;
    }
    obey(v, number, command);
    return true;
}

void vibrator_receive(Vibrator *v, uint8_t byte) {
    if (byte == '\n') {
        size_t length = v->line_length;
        if (length && v->line[length - 1] == '\r') length--;
        /* A damaged line may have been an OFF. */
        if (v->line_overlong || (length && !obey_if_sound(v, length))) {
            interrupt_burst(v, "garbled");
        }
        v->line_length = 0;
        v->line_overlong = false;
    } else if (v->line_length < VIBRATOR_LONGEST_LINE) {
        v->line[v->line_length++] = (char)byte;
    } else {
        v->line_overlong = true;
    }
}
