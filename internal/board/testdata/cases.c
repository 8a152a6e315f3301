/* DFA, and beside it whatever the parameter `case` picks. */
#include <assert.h>
#include <stdlib.h>

#include "ehnet_mac.h"

enum { LOOP, WRAP, REMEMBER, SPIN, POLL, RECURSE, ASSERT, CRASH, CALL_NULL, ABORT, DRAW_AT_BOOT, LATE_FAULT };

static int32_t chosen, turns;
static volatile uint8_t history[40] = {1, 2, 3};

/* A turn takes 2 instructions of a Cortex-M0, and 6 cycles of an AVR. */
static void loop(uint32_t left) {
#if defined __AVR__
    __asm__ volatile("1: subi %A0, 1\n sbci %B0, 0\n sbci %C0, 0\n sbci %D0, 0\n brne 1b" : "+d"(left));
#elif defined __arm__
    __asm__ volatile(".syntax unified\n 1: subs %0, #1\n bne 1b" : "+l"(left)::"cc");
#endif
}

static __attribute__((noinline)) int recurse(int32_t depth) {
    volatile char pad[100];
    pad[0] = 1;
    return depth > 0 ? recurse(depth - 1) + pad[0] : 0;
}

/* Its payload depends on all that the sensor has met since its reset. */
static uint64_t remember(uint64_t round) {
    history[round % sizeof history] ^= ehnet_id() + ehnet_stored_256ths() + (ehnet_stored() < 2.5);
    if (ehnet_chance_fixed(EHNET_PROBABILITY(0.125))) ehnet_note("two\twords"), ehnet_give_up();
    uint64_t sum = 0;
    for (unsigned i = 0; i < sizeof history; i++) sum = sum * 31 + history[i];
    return sum;
}

void ehnet_on_boot(void) {
    chosen = ehnet_parameter("case");
    turns = ehnet_parameter("turns");
    if (chosen == DRAW_AT_BOOT) ehnet_random_bits();
}

void ehnet_on_query(uint64_t round, uint32_t frame, uint32_t slots, bool is_final, uint64_t payload) {
    uint32_t slot = 1 + ehnet_random_below(slots);
    payload = 0;
    switch (chosen) {
    case LOOP: loop(ehnet_id() == 2 && round == 2 ? turns : 1); break;
    case WRAP: payload = (uint16_t)turns * 4000u != turns * UINT32_C(4000); break;
    case REMEMBER: payload = remember(round); break;
    case SPIN: while (history[0]) {} break;
    case POLL: while (history[0]) ehnet_random_bits(); break;
    case RECURSE: recurse(turns); break;
    case ASSERT: ehnet_note("about to"); assert(slots == 0); break;
    case CRASH: *(volatile int *)(uintptr_t)(0x7001 + history[9]) = 1; break;
    case CALL_NULL: ((void (*)(void))(uintptr_t)history[9])(); break;
    case LATE_FAULT: payload = round > (uint32_t)turns; break;
    case ABORT: abort();
    }
    ehnet_transmit(slot, payload);
}

void ehnet_on_feedback(uint32_t slot, bool acked, uint64_t payload) {}
