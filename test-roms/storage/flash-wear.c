/* For the bench: erases a sector of the program flash and programs a byte in it, for ever. */
#include <rabbit.h>
#include <string.h>

static unsigned char in_ram[80];

/* Flash cannot be run from while it is busy, so this is copied to RAM. It polls the toggle bit. */
static void erase_and_program(void) __naked {
  __asm
    ld a, #0x6e     ; The window starts at 0x7c000.
    ld xpc, a
    ld hl, #0x5555
    ld de, #0x2aaa
    ld a, #0x55
    ld (hl), #0xaa
    ld (de), a
    ld (hl), #0x80
    ld (hl), #0xaa
    ld (de), a
    ld hl, #0xe000
    ld (hl), #0x30
1$: ld a, (hl)
    xor a, (hl)
    jr nz, 1$
    ld hl, #0x5555
    ld a, #0x55
    ld (hl), #0xaa
    ld (de), a
    ld (hl), #0xa0
    ld hl, #0xe000
    ld (hl), #0x5a
2$: ld a, (hl)
    xor a, (hl)
    jr nz, 2$
    ret
  __endasm;
}

int main(void) {
  MB0CR = MB1CR = 0x80; /* Writes are allowed. */
  memcpy(in_ram, (void *)erase_and_program, sizeof in_ram);
  do ((void (*)(void))in_ram)();
  while (*(volatile unsigned char *)0xe000 == 0x5a);
  return 1;
}
