/* The nRF51822 of a micro:bit v1. The stack lies below the variables, so
 * that an overflow leaves the RAM, and faults. */
ENTRY(on_reset)

stack_limit = 0x20000000;
ram_end = stack_limit + 16K;

SECTIONS {
    .text 0 : { KEEP(*(.vectors)) *(.text*) *(.rodata*) . = ALIGN(8); }
    /DISCARD/ : { *(.ARM.exidx*) }
    __data_load_start = .;

    stack_top = ram_end - SIZEOF(.data) - SIZEOF(.bss) - SIZEOF(.noinit);
    . = stack_top;
    .data : AT(__data_load_start) { __data_start = .; *(.data*) . = ALIGN(8); __data_end = .; }
    .bss (NOLOAD) : AT(ADDR(.bss)) { *(.bss*) *(COMMON) __bss_end = .; . = ALIGN(8); }
    .noinit (NOLOAD) : { *(.noinit*) . = ALIGN(8); }
}
