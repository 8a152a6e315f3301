/* Plays sensors over the link (docs/link.md), by calling the handlers of ehnet_mac.h.
 * Its parts are one unit, so that their names cannot clash with the MAC's. */
#include <stddef.h>

#include "ehnet_mac.h"
#include "port.h"

#pragma weak ehnet_on_boot
#pragma weak ehnet_on_wake

/* The call under way. */
static OWN struct {
    uint64_t draws;
    uint32_t id, taken;
    bool booting, silent;
} call;

#include "wire.c"

#include "meter.c"
#include "radio.c"

/* RAM crosses the link as its difference from what the start-up code puts there, which is mostly 0. */
static uint8_t initial(const uint8_t *at) { return at < __data_end ? __data_load_start[at - __data_start] : 0; }

static void get_ram(void) {
    uint8_t *at = __data_start + get_number();
    for (uint8_t byte; at < __bss_end && get_byte(&byte); at++) *at = byte ^ initial(at);
}

static void put_ram(void) {
    enum { LONGEST_GAP = 4 }; /* a new line costs more */
    for (const uint8_t *at = __data_start; at < __bss_end; at++) {
        if (*at == initial(at)) continue;
        const uint8_t *last = at;
        for (const uint8_t *ahead = at; ahead < __bss_end && ahead <= last + LONGEST_GAP; ahead++) {
            if (*ahead != initial(ahead)) last = ahead;
        }
        begin_line(TEXT("ram"));
        put_number(at - __data_start);
        port_put(' ');
        for (; at <= last; at++) put_byte(*at ^ initial(at));
        end_line();
        at = last;
    }
}

APART void begin_call(void) {
    call.id = get_number();
    call.draws = get_hex();
    call.taken = 0;
    close_line();
    meter_begin();
}

APART void end_call(void) {
    meter_report();
    put_ram();
    begin_line(TEXT("done"));
    put_number(call.id);
    put_number(call.taken);
    end_line();
}

#define METERED(statement) (begin_call(), meter_resume(), statement, meter_pause())

static void start(void) {
    call.booting = true;
    METERED(ehnet_on_boot ? ehnet_on_boot() : (void)0);
    end_call();
}

static void wake(void) {
    uint64_t round = get_number();
    bool due = get_number(), sample;
    METERED(sample = ehnet_on_wake(round, due));
    if (sample) begin_line(TEXT("sample\n"));
    end_call();
}

static void query(void) {
    uint64_t round = get_number();
    uint32_t frame = get_number(), slots = get_number();
    get_number(); /* ehnet_frame_channels asks, since it must also know them in later calls */
    bool is_final = get_number();
    uint64_t payload = get_hex();
    METERED(ehnet_on_query(round, frame, slots, is_final, payload));
    end_call();
}

static void feedback(void) {
    get_number(); /* the round */
    uint32_t slot = get_number();
    bool acked = get_number();
    call.silent = get_number();
    uint64_t payload = get_hex();
    METERED(ehnet_on_feedback(slot, acked, payload));
    end_call();
}

static void greet(void) {
    close_line();
    begin_line(TEXT("link 1\nhandles board query feedback"));
    if (ehnet_on_wake) put_words(TEXT("wake"));
    begin_line(TEXT("\nready\n"));
}

void stub_main(void) {
    meter_init();
    begin_line(TEXT("reset\n"));
    for (;;) {
        call.booting = call.silent = false;
        open_line();
        switch (get_initial()) {
        case 'e': greet(); break;
        case 'b': close_line(); port_reset();
        case 's': start(); break;
        case 'r': get_ram(); break;
        case 'w': wake(); break;
        case 'q': query(); break;
        case 'f': feedback(); break;
        }
        close_line();
    }
}

/* A reset follows each fault, so that a board is ready for the next run. */
void stub_fail(const ROM char *what) {
    begin_line(TEXT("fail the firmware"));
    put_words(what);
    end_line();
    port_reset();
}

void stub_crashed(uint32_t address) {
    begin_line(TEXT("fail the firmware crashed at the address"));
    put_hex(address);
    end_line();
    port_reset();
}

void stub_never_returns(void) { stub_fail(TEXT("never returns: it was stopped after 16,000,000 cycles or instructions")); }
void stub_overflowed(void) { stub_fail(TEXT("overflowed its stack")); }

void abort(void) { stub_fail(TEXT("called abort, or reached a trap")); }
