; From reset to C, and the tables of vectors. `r3k build` works out the values in board.inc from the board.
        .module r3k_crt0
        .globl  __r3k_start, __r3k_unhandled
        .globl  s__DATA, l__DATA, s__INITIALIZER, l__INITIALIZER, s__INITIALIZED
        .include "board.inc"

GCSR     = 0x00
WDTTR    = 0x09
GCDR     = 0x0f
MMIDR    = 0x10
STACKSEG = 0x11
SEGSIZE  = 0x13
MB0CR    = 0x14
MB1CR    = 0x15
MB2CR    = 0x16
MB3CR    = 0x17
MTCR     = 0x19
PCFR     = 0x55
TACSR    = 0xa0
TAT4R    = 0xa9
SACR     = 0xc4

INTERNAL_VECTORS = 0x200                ; IIR must be even.
EXTERNAL_VECTORS = 0x400
VECTOR_COUNT     = 34

        .macro  put register, value
        ld      a, #value
        ioi
        ld      (register), a
        .endm

        .area   _HEADER (ABS)
        .org    0
        ld      a, #>INTERNAL_VECTORS
        ld      iir, a
        ld      a, #>EXTERNAL_VECTORS
        ld      eir, a
        put     GCSR, 0x08              ; The crystal's own speed, and no periodic interrupt.
        put     WDTTR, 0x51             ; These two stop the watchdog.
        put     WDTTR, 0x54
        put     MTCR, 0x0c              ; Early output enables, which the memories need at the doubled clock.
        put     MB0CR, BOARD_MB0CR
        put     MB1CR, BOARD_MB1CR
        put     MB2CR, BOARD_RAM_BANK
        put     MB3CR, BOARD_RAM_BANK
        put     GCDR, BOARD_GCDR
        put     MMIDR, BOARD_MMIDR
        put     SEGSIZE, BOARD_SEGSIZE
        put     STACKSEG, BOARD_STACKSEG
        ld      sp, #0xe000
        put     TAT4R, BOARD_TAT4R
        put     TACSR, 0x01
        put     SACR, 0x00              ; Eight bits, and no interrupt.
        put     PCFR, 0x40              ; PC6 is TXA.
        jp      __r3k_start

        .macro  interrupt vector
        .org    INTERNAL_VECTORS + vector
        push    af
        push    hl
        ld      hl, #(__r3k_handlers + vector / 8)
        jp      __r3k_interrupt
        .endm

        .macro  restart vector
        .org    INTERNAL_VECTORS + vector
        ret
        .endm

        interrupt 0x00
        interrupt 0x10
        restart   0x20
        restart   0x30
        restart   0x40
        restart   0x50
        restart   0x60
        restart   0x70
        interrupt 0x80
        interrupt 0x90
        interrupt 0xa0
        interrupt 0xb0
        interrupt 0xc0
        interrupt 0xd0
        interrupt 0xe0
        interrupt 0xf0
        interrupt 0x170
        interrupt 0x180
        interrupt 0x190
        interrupt 0x1a0
        interrupt 0x1b0
        interrupt 0x1c0
        interrupt 0x1d0
        interrupt 0x200
        interrupt 0x210

; The linker lays the areas out in the order in which it first meets them.
        .area   _HOME
        .area   _CODE
        .area   _INITIALIZER
        .area   _GSINIT
        .area   _GSFINAL
        .area   _DATA
        .area   _INITIALIZED
        .area   _BSEG
        .area   _BSS
        .area   _HEAP
        .area   _HEAP_END

        .area   _DATA
__r3k_handlers::
        .ds     2 * VECTOR_COUNT

        .area   _CODE
; HL points to the handler's address. It saves what SDCC's own __interrupt functions do; C keeps IX.
__r3k_interrupt::
        push    bc
        push    de
        push    iy
        call    __r3k_call_handler
        pop     iy
        pop     de
        pop     bc
        pop     hl
        pop     af
        ipres
        ret

__r3k_call_handler::
        ld      e, (hl)
        inc     hl
        ld      d, (hl)
        ex      de, hl
        ld      a, h
        or      a, l
        jr      z, 1$
        jp      (hl)
1$:     ex      de, hl
        dec     hl
        push    hl
        call    __r3k_unhandled
        pop     hl
        ret

; void _r3k_stop(unsigned char status) __z88dk_fastcall: the ending that simulators know from SDCC's own code.
__r3k_stop::
        ipset3
        ld      a, #>INTERNAL_VECTORS   ; The program may have moved the table.
        ld      iir, a
        ld      a, l
        rst     #0x28
1$:     jr      1$

; Gives the variables their first values. The first Rabbit 3000 gets LDIR's wait states wrong, so it is not used.
        .area   _GSINIT
__r3k_initialise::
        ld      hl, #s__DATA
        ld      bc, #l__DATA            ; Never 0: the handlers are there.
1$:     ld      (hl), #0
        inc     hl
        dec     bc
        ld      a, b
        or      a, c
        jr      nz, 1$
        ld      bc, #l__INITIALIZER
        ld      a, b
        or      a, c
        jr      z, 3$
        ld      hl, #s__INITIALIZER
        ld      de, #s__INITIALIZED
2$:     ldi
        jp      lo, 2$
3$:                                     ; Each module's own initialisers follow.

        .area   _GSFINAL
        ret
