/* The cycles and the stack that a handler takes. The clock stands still in a radio function. */

#define PAINT 0xc5c5c5c5u
#define MOST_RADIO_CALLS 20000

typedef uint32_t __attribute__((may_alias)) word;

static OWN uint32_t cycles, overhead;
static OWN uint16_t radio_calls;
static OWN uint8_t *stack_base;

static void meter_begin(void) { cycles = radio_calls = 0; }

#define meter_resume port_start_clock

static __attribute__((noinline)) void meter_pause(void) {
    cycles += port_stop_clock() - overhead;
    if (cycles > MOST_CYCLES) stub_never_returns();
    if (++radio_calls > MOST_RADIO_CALLS) stub_fail(TEXT("never returns: it was stopped after 20,000 calls of radio functions"));
    if (*(word *)port_stack_limit() != PAINT) stub_overflowed();
}

/* Paints the free stack, and times the stopwatch itself. */
static __attribute__((noinline)) void meter_init(void) {
    stack_base = __builtin_frame_address(0);
    for (volatile word *w = (word *)port_stack_limit(); (uint8_t *)w < stack_base - 64; w++) *w = PAINT;
    cycles = overhead = radio_calls = 0;
    meter_resume();
    meter_pause();
    overhead = cycles;
}

static void meter_report(void) {
    const word *deepest = (word *)port_stack_limit();
    while (*deepest == PAINT) deepest++;
    begin_line(TEXT("cost"));
    put_number(cycles);
    put_number(stack_base - (uint8_t *)deepest);
    put_number(radio_calls);
    end_line();
}
