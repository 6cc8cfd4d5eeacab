; What the Dynamic C BIOS asks of the hardware between reset and C, in the same order.
GCSR     = 0x00
WDTCR    = 0x08
SWDTR    = 0x0c
GOCR     = 0x0e
GCDR     = 0x0f
MMIDR    = 0x10
STACKSEG = 0x11
DATASEG  = 0x12
SEGSIZE  = 0x13
MB0CR    = 0x14
MB1CR    = 0x15
MB2CR    = 0x16
MB3CR    = 0x17
GCPU     = 0x2e

; SDCC 4.2's assembler lacks LDP.
LDP_HL_FROM_HL = 0x6ced
LDP_HL_FROM_IX = 0x6cdd
LDP_HL_TO_IX   = 0x64dd

; With this XPC the window's addresses pass 20 bits and wrap, so that 0xe000 is physical 0.
WRAPPING_XPC = 0xf2

        .macro  store register, value
        ld      a, #value
        ioi
        ld      (register), a
        .endm

        .globl  _start_c, _periodic, s__CONST, l__CONST

        .area   BIOS (ABS)
        .org    0
        jp      enter_window
in_fast_ram:
        .dw     0
enter_window:
        .db     0xc7                    ; LJP
        .dw     set_up + 0xe000
        .db     WRAPPING_XPC

; The interrupt table is in the root segment, since its entries are fetched as instructions.
        .org    0x100
        jp      periodic_interrupt
        .org    0x150                   ; RST 28, which is no instruction to run outside a debugger.
stray_breakpoint:
        jr      stray_breakpoint

        .org    0x200
set_up: store   WDTCR, 0x5a
        store   SWDTR, 0x5a
        store   SWDTR, 0x52
        store   SWDTR, 0x44
        store   GOCR, 0xa0
        store   GCSR, 0x08
        ioi
        ld      a, (GCPU)
        and     a, #0x1f
wrong_cpu:
        jr      z, wrong_cpu
        store   SEGSIZE, 0xd6
        store   STACKSEG, 0x8b
.if FAST_RAM
        store   DATASEG, 0x80
        xor     a, a
        ld      ix, #in_fast_ram
        .dw     LDP_HL_FROM_IX
        bool    hl
        jr      nz, mapped
        store   MB0CR, 0x80
        store   MB1CR, 0x80
        store   MB2CR, 0xe6             ; /CS2 with A19 inverted
        store   MB3CR, 0xe6
        ld      c, #0                   ; Bits 19-16 of the source
        ld      ix, #0
        ld      de, #2
copy_word:
        ld      a, c
        .dw     LDP_HL_FROM_IX
        or      a, #8
        .dw     LDP_HL_TO_IX
        add     ix, de
        jr      nc, copy_word
        inc     c
        bit     3, c
        jr      z, copy_word
        ld      a, #8
        ld      ix, #in_fast_ram
        ld      hl, #1
        .dw     LDP_HL_TO_IX
        store   MB3CR, 0x88
        store   MB2CR, 0x85
        store   MB1CR, 0xc6
        store   MB0CR, 0xc6
        jp      0
mapped:
CODE_BANK = 0xc6
.else
        store   DATASEG, 0
        store   MMIDR, 0x2b             ; For data only: A19 inverted, and in the root segment A16 too
        store   MB0CR, 0xc8
        store   MB1CR, 0xc8
        store   MB2CR, 0xc5
        store   MB3CR, 0xc5
        ld      ix, #s__CONST           ; The linker cannot place the constants past 64 KB, so they are copied.
        ld      b, #l__CONST
copy_constant:
        xor     a, a
        .dw     LDP_HL_FROM_IX
        ld      a, #9
        .dw     LDP_HL_TO_IX
        inc     ix
        djnz    copy_constant
CODE_BANK = 0xc8
.endif
        ld      sp, #0xe000
        store   GCDR, 0
TWO_WAITS = (CODE_BANK & 0x3f) | 0x40
        store   MB0CR, TWO_WAITS
        .include "crystal.inc"
        store   MB0CR, CODE_BANK
        ld      a, #0x01
        ld      iir, a
        call    _start_c
        ipset3                          ; As exit() does, with the watchdog on.
exited: jr      exited

periodic_interrupt:
        push    af
        push    bc
        push    de
        push    hl
        push    iy
        call    _periodic
        pop     iy
        pop     hl
        pop     de
        pop     bc
        pop     af
        ipres
        ret

; uint16_t read_top_quadrant(uint16_t address): a word of the last 64 KB of physical space.
_read_top_quadrant::
        ld      a, #0x0f
        .dw     LDP_HL_FROM_HL
        ex      de, hl
        ld      h, d
        ld      l, e
        ret

; uint16_t read_flash_id(void): maker and device. Flash cannot be run from while it shows them, so the
; routine is copied below the stack, which is the one segment where code and data meet.
ROUTINE = 0xd000
_read_flash_id::
        xor     a, a
        ld      hl, #flash_id_routine
        ld      de, #ROUTINE
        ld      b, #(flash_id_routine_end - flash_id_routine)
copy_byte:
        push    hl
        .dw     LDP_HL_FROM_HL
        ex      de, hl
        ld      (hl), e
        ex      de, hl
        pop     hl
        inc     hl
        inc     de
        djnz    copy_byte
        jp      ROUTINE

        .macro  poke page, offset, value
        ld      a, #(0xc0 + page - 0x0e)
        ld      xpc, a
        ld      a, #value
        ld      (0xe000 + offset), a
        .endm

flash_id_routine:
        ld      a, xpc
        push    af
        poke    5, 0x555, 0xaa
        poke    2, 0xaaa, 0x55
        poke    5, 0x555, 0x90
        ld      hl, (0xe000)
        poke    0, 0, 0xf0
        pop     af
        ld      xpc, a
        ld      d, l
        ld      e, h
        ld      h, d
        ld      l, e
        ret
flash_id_routine_end:

        .area   _CODE
        .area   _HOME
        .area   _CONST
        .area   _DATA
