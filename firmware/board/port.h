/* What the stub needs of a board. A port is one file that defines these, starts
 * the C run-time and its serial line, and calls stub_main. */
#ifndef EHNET_PORT_H
#define EHNET_PORT_H

#include <stdint.h>

/* All of .data and .bss is the MAC's, and is swapped from sensor to sensor. So the
 * stub and the port keep their variables, which no start-up code sets, out of both. */
#define OWN __attribute__((section(".noinit")))

#ifdef __AVR__
#define ROM __flash
#else
#define ROM
#endif
#define TEXT(text) (__extension__({ static const ROM char rom[] = text; &rom[0]; }))

/* The port's linker script places these. They are avr-libc's names. */
extern uint8_t __data_start[], __data_end[], __bss_end[];
extern const ROM uint8_t __data_load_start[];

/* The lowest byte that the stack may use. */
uint8_t *port_stack_limit(void);

/* These wait. There is no need for a buffer: ehnet sends only when the stub listens. */
char port_get(void);
void port_put(char c);

/* Sends what is left to send, and resets the processor. */
__attribute__((noreturn)) void port_reset(void);

/* A stopwatch, which returns the cycles since its start. If it passes
 * MOST_CYCLES, it calls stub_never_returns from an interrupt. */
#define MOST_CYCLES 16000000
void port_start_clock(void);
uint32_t port_stop_clock(void);

/* What the stub gives a port. */
__attribute__((noreturn)) void stub_main(void);
__attribute__((noreturn)) void stub_never_returns(void);
__attribute__((noreturn)) void stub_overflowed(void);
__attribute__((noreturn)) void stub_crashed(uint32_t address);
/* Ends the run with "the firmware " and these words. */
__attribute__((noreturn)) void stub_fail(const ROM char *what);

#endif
