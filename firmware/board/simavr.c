/* Runs an image in libsimavr's ATmega328P, with its UART on the standard streams,
 * which the simavr command cannot do. This file is for the host. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <simavr/avr_uart.h>
#include <simavr/sim_avr.h>
#include <simavr/sim_elf.h>

static avr_uart_t *uart;
static int mid_line; /* of the input */

static void on_output(avr_irq_t *irq, uint32_t byte, void *unused) {
    (void)irq, (void)unused;
    putchar(byte);
}

/* The port sleeps with this interrupt on when it waits for a character. No sleep takes real time. */
static void on_sleep(avr_t *avr, avr_cycle_count_t cycles) {
    (void)cycles;
    if (!avr_regbit_get(avr, uart->rxc.enable) || uart->input.read != uart->input.write) return;
    if (!mid_line) fflush(stdout);
    for (int room = uart_fifo_fifo_size / 2; room > 0; room--) {
        int c = getchar();
        if (c == EOF) exit(0);
        avr_raise_irq(uart->io.irq + UART_IRQ_INPUT, c);
        if (!(mid_line = c != '\n')) break;
    }
}

static void keep_quiet(avr_t *avr, int level, const char *format, va_list values) { (void)avr, (void)level, (void)format, (void)values; }

static uint16_t address_of(const elf_firmware_t *image, const char *name) {
    for (uint32_t i = 0; i < image->symbolcount; i++) {
        if (strcmp(image->symbol[i]->symbol, name) == 0) return image->symbol[i]->addr;
    }
    return 0;
}

int main(int count, char **words) {
    static elf_firmware_t image;
    avr_global_logger_set(keep_quiet);
    if (count != 2 || elf_read_firmware(words[1], &image) != 0 || image.flashsize == 0) {
        fprintf(stderr, "%s needs an image from: ehnet firmware build --target avr\n", words[0]);
        return 2;
    }
    image.frequency = 16000000;
    avr_t *avr = avr_make_mcu_by_name("atmega328p");
    avr_init(avr);
    avr_load_firmware(avr, &image);
    avr->sleep = on_sleep;
    for (avr_io_t *io = avr->io_port; io; io = io->next) {
        if (strcmp(io->kind, "uart") == 0) uart = (avr_uart_t *)io;
    }
    uart->flags = 0;
    avr_irq_register_notify(uart->io.irq + UART_IRQ_OUTPUT, on_output, NULL);

    const uint16_t stack_limit = address_of(&image, "__heap_start");
    for (int steps_below = 0;;) {
        uart->cycles_per_byte = 8; /* at the true baud rate, most of the time would go into waiting */
        uint32_t address = avr->pc;
        int state = avr_run(avr);
        if (state == cpu_Crashed || state == cpu_Done) {
            printf("fail the firmware crashed at the address %x\n", (unsigned)address);
            return 0;
        }
        /* The pointer is set a byte at a time, and so can be wrong for three steps. */
        uint16_t stack = avr->data[R_SPH] << 8 | avr->data[R_SPL];
        steps_below = stack < stack_limit || stack > avr->ramend ? steps_below + 1 : 0;
        if (steps_below > 3) {
            printf("fail the firmware overflowed its stack\n");
            return 0;
        }
    }
}
