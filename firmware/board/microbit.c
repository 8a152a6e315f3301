/* The port for a micro:bit v1, whose nRF51822 is a Cortex-M0, and for QEMU's model of it. */
#include <stddef.h>

#include "port.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define CLOCK(offset) REGISTER(0x40000000 + (offset))
#define UART(offset) REGISTER(0x40002000 + (offset))
#define TIMER(offset) REGISTER(0x40008000 + (offset))
#define GPIO(offset) REGISTER(0x50000000 + (offset))
#define NVIC_ENABLE REGISTER(0xe000e100)
#define NVIC_UNPEND REGISTER(0xe000e280)
#define NVIC_DISABLE REGISTER(0xe000e180)
#define AIRCR REGISTER(0xe000ed0c)

enum { HFCLKSTART = 0, HFCLKSTARTED = 0x100, OUTSET = 0x508, PIN_CNF = 0x700, INTENSET = 0x304 };
enum { STARTRX = 0, STARTTX = 8, RXDRDY = 0x108, TXDRDY = 0x11c, ENABLE = 0x500, PSELTXD = 0x50c, PSELRXD = 0x514, RXD = 0x518, TXD = 0x51c, BAUDRATE = 0x524 };
enum { START = 0, STOP = 4, CLEAR = 0xc, CAPTURE1 = 0x44, COMPARE0 = 0x140, BITMODE = 0x508, PRESCALER = 0x510, CC0 = 0x540, CC1 = 0x544 };
enum { UART_IRQ = 2, TIMER_IRQ = 8, TX_PIN = 24, RX_PIN = 25, BAUD_115200 = 0x01d7e000 };

extern uint8_t stack_limit[], stack_top[];

uint8_t *port_stack_limit(void) { return stack_limit; }

static void start_uart(void) {
    CLOCK(HFCLKSTART) = 1; /* the crystal, without which the baud rate drifts */
    while (!CLOCK(HFCLKSTARTED)) {}
    GPIO(OUTSET) = 1 << TX_PIN;
    GPIO(PIN_CNF + 4 * TX_PIN) = 3;      /* an output */
    GPIO(PIN_CNF + 4 * RX_PIN) = 3 << 2; /* an input, pulled up */
    UART(PSELTXD) = TX_PIN;
    UART(PSELRXD) = RX_PIN;
    UART(BAUDRATE) = BAUD_115200;
    UART(ENABLE) = 4;
    UART(INTENSET) = 1 << 2; /* RXDRDY */
    UART(STARTTX) = UART(STARTRX) = 1;
}

/* The interrupt only ends the sleep, and is never taken. */
char port_get(void) {
    while (!UART(RXDRDY)) {
        __asm__ volatile("cpsid i");
        NVIC_UNPEND = NVIC_ENABLE = 1 << UART_IRQ;
        if (!UART(RXDRDY)) __asm__ volatile("wfi");
        NVIC_DISABLE = 1 << UART_IRQ;
        __asm__ volatile("dsb\n isb\n cpsie i");
    }
    UART(RXDRDY) = 0;
    return UART(RXD);
}

void port_put(char c) {
    UART(TXD) = c;
    while (!UART(TXDRDY)) {}
    UART(TXDRDY) = 0;
}

void port_reset(void) {
    __asm__ volatile("dsb" ::: "memory");
    AIRCR = 0x05fa0004; /* SYSRESETREQ */
    for (;;) __asm__ volatile("wfi");
}

/* The clock's unit is the time of a NOP: a cycle on a board, and under QEMU's -icount any
 * instruction. With shift=10 this many take a whole number of ticks, so the count is exact. */
#define NOPS 125
static OWN uint32_t ticks_of_nops;

__attribute__((noinline)) void port_start_clock(void) { TIMER(CLEAR) = TIMER(START) = 1; }

static __attribute__((noinline)) uint32_t stop_timer(void) {
    TIMER(STOP) = TIMER(CAPTURE1) = 1;
    return TIMER(CC1);
}

uint32_t port_stop_clock(void) { return ((uint64_t)stop_timer() * NOPS + ticks_of_nops / 2) / ticks_of_nops; }

static __attribute__((noinline)) void idle(void) { __asm__ volatile(""); }
static __attribute__((noinline)) void nops(void) { __asm__ volatile(".rept %c0\n nop\n .endr" ::"i"(NOPS)); }

static __attribute__((noipa)) uint32_t ticks_of(void (*function)(void)) {
    port_start_clock();
    function();
    return stop_timer();
}

static void start_timer(void) {
    TIMER(BITMODE) = 3; /* 32 bits */
    TIMER(PRESCALER) = 0;
    TIMER(CC0) = UINT32_MAX;
    ticks_of_nops = ticks_of(nops) - ticks_of(idle);
    TIMER(CC0) = MOST_CYCLES / NOPS * ticks_of_nops;
    TIMER(COMPARE0) = 0;
    TIMER(INTENSET) = 1 << 16; /* COMPARE0 */
    NVIC_ENABLE = 1 << TIMER_IRQ;
}

void on_reset(void) {
    for (volatile uint8_t *at = __data_start; at < __bss_end; at++) *at = at < __data_end ? __data_load_start[at - __data_start] : 0;
    start_uart();
    start_timer();
    stub_main();
}

static __attribute__((used)) void report_fault(const uint32_t *frame) {
    enum { PC = 6 };
    if ((const uint8_t *)frame < stack_limit) stub_overflowed();
    stub_crashed(frame[PC]);
}

/* The stack may be what is at fault, so this takes a new one. */
static __attribute__((naked)) void on_fault(void) { __asm__("mov r0, sp\n ldr r1, =stack_top\n mov sp, r1\n bl report_fault\n .ltorg"); }

static __attribute__((used, section(".vectors"))) void (*const vectors[])(void) = {
    (void (*)(void))stack_top, on_reset, on_fault, on_fault, [16 + TIMER_IRQ] = stub_never_returns,
};

/* newlib's malloc would end up here. Its snprintf refers to that, and does not call it. */
void *_sbrk(ptrdiff_t bytes) {
    (void)bytes;
    stub_fail(TEXT("asked for a heap, and has none"));
}
