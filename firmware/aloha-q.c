/* The sensor side of aloha-q, with a learning_rate of 0.125. It keeps a value for each
 * slot in lasting memory, so a brown-out loses only which of them was best. */
#include <assert.h>
#include <stdio.h>

#include "ehnet_mac.h"

/* The lasting memory holds a count of boots, and then a float for each slot. */
#define BOOTS_AT 0
#define VALUE_AT(slot) (sizeof(float) * (slot))
#define PAGE_SLOTS 8

static uint32_t best; /* 0 if the table must be searched */

void ehnet_on_boot(void) {
    uint32_t boots;
    ehnet_load(BOOTS_AT, &boots, sizeof boots);
    if (boots++ > 0) {
        char text[24];
        snprintf(text, sizeof text, "boot %lu", (unsigned long)boots);
        ehnet_note(text);
        ehnet_count("reboots", 1);
    }
    ehnet_save(BOOTS_AT, &boots, sizeof boots);
}

/* Picks at random among equals. The table may be larger than the RAM, so it comes a page at a time. */
static void search(uint32_t slots) {
    float page[PAGE_SLOTS], top = -2;
    for (uint32_t i = 0, equals = 0; i < slots; i++) {
        if (i % PAGE_SLOTS == 0) ehnet_load(VALUE_AT(i + 1), page, sizeof page);
        float value = page[i % PAGE_SLOTS];
        if (value > top) top = value, equals = 0;
        if (value == top && ehnet_random_below(++equals) == 0) best = i + 1;
    }
}

/* Moves a value an eighth of the way to the reward. The prototype does that in 64 bits and rounds
 * once. An AVR's double has 32, so this uses integers, in which every such value is exact. */
static float learn(float value, int reward) {
    const int64_t one = INT64_C(1) << 40;
    return (float)(7 * (int64_t)(value * one) + reward * one) / (8 * one);
}

void ehnet_on_query(uint64_t round, uint32_t frame, uint32_t slots, bool is_final, uint64_t payload) {
    if (best == 0) search(slots);
    assert(best >= 1 && best <= slots);
    ehnet_transmit(best, 0);
}

void ehnet_on_feedback(uint32_t slot, bool acked, uint64_t payload) {
    float value;
    ehnet_load(VALUE_AT(slot), &value, sizeof value);
    value = learn(value, acked ? 1 : -1);
    ehnet_save(VALUE_AT(slot), &value, sizeof value);
    if (!acked) best = 0;
}
