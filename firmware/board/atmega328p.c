/* The port for an ATmega328P at 16 MHz, as on an Arduino Uno, and for simavr's model of it. */
#include <avr/interrupt.h>
#include <avr/sleep.h>
#include <avr/wdt.h>
#include <stddef.h>

#include "port.h"

#define F_CPU 16000000
#define BAUD 115200

extern uint8_t __heap_start[];

uint8_t *port_stack_limit(void) { return __heap_start; }

/* The interrupt only ends the sleep. */
ISR(USART_RX_vect) { UCSR0B &= ~_BV(RXCIE0); }

char port_get(void) {
    while (bit_is_clear(UCSR0A, RXC0)) {
        cli();
        UCSR0B |= _BV(RXCIE0);
        sei(); /* takes effect after the next instruction, so no interrupt comes between */
        sleep_cpu();
    }
    return UDR0;
}

void port_put(char c) {
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = c;
}

/* The watchdog's 15 ms are time enough for the last characters. */
void port_reset(void) {
    TIMSK1 = 0;
    wdt_enable(WDTO_15MS);
    sei();
    for (;;) sleep_cpu();
}

/* The watchdog stays on through a reset, so this comes before the rest of the start-up code. */
static __attribute__((naked, used, section(".init3"))) void stop_watchdog(void) {
    MCUSR = 0;
    wdt_disable();
}

static OWN volatile uint8_t overflows;
static OWN uint8_t interrupt_cycles;

ISR(TIMER1_OVF_vect) {
    if (++overflows > MOST_CYCLES >> 16) stub_never_returns();
}

static __attribute__((noinline)) void start_timer(uint16_t from) {
    overflows = 0;
    TCCR1B = _BV(CS10);
    TCNT1 = from;
}

void port_start_clock(void) { start_timer(0); }

__attribute__((noinline)) uint32_t port_stop_clock(void) {
    cli();
    uint16_t count = TCNT1;
    uint32_t cycles = count + overflows * (0x10000 - interrupt_cycles);
    if (bit_is_set(TIFR1, TOV1) && count < 0x8000) cycles += 0x10000; /* its interrupt has not run */
    TCCR1B = 0;
    TIFR1 = _BV(TOV1);
    sei();
    return cycles;
}

static __attribute__((noinline, noclone)) uint32_t time_a_delay(uint16_t from) {
    start_timer(from);
    __builtin_avr_delay_cycles(200);
    return port_stop_clock() - from;
}

/* avr-libc's heap would lie in the stack, and be shared by all sensors. */
__attribute__((weak)) void *malloc(size_t bytes) {
    (void)bytes;
    stub_fail(TEXT("asked for a heap, and has none"));
}

int main(void) {
    UCSR0A = _BV(U2X0);
    UBRR0 = (F_CPU / 8 + BAUD / 2) / BAUD - 1;
    UCSR0B = _BV(RXEN0) | _BV(TXEN0);
    sleep_enable();
    TIMSK1 = _BV(TOIE1);
    sei();
    /* The same delay with and without an overflow shows what to leave out for each. */
    interrupt_cycles = 0;
    interrupt_cycles = time_a_delay(-100) - time_a_delay(0);
    stub_main();
}
