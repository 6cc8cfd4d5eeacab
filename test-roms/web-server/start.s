; From reset to main, and the 2,048 Hz tick. Flash is at physical 0 and RAM at 0x80000.
GCSR     = 0x00
WDTCR    = 0x08
GCDR     = 0x0f
STACKSEG = 0x11
DATASEG  = 0x12
SEGSIZE  = 0x13
MB0CR    = 0x14
MB1CR    = 0x15
MB2CR    = 0x16
MB3CR    = 0x17

DATA     = 0x6000
VECTORS  = 0xd000

        .macro  store register, value
        ld      a, #value
        ioi
        ld      (register), a
        .endm

        .globl  _main, _clock_divisor, _ticks, _milliseconds, _seconds, _watchdog_credit

        .area   START (ABS)
        .org    0
        store   GCSR, 0x08
        store   GCDR, 0
        store   MB0CR, 0x48             ; Two wait states, for the measurement
        store   MB1CR, 0x88
        store   MB2CR, 0x85
        store   MB3CR, 0x88             ; The flash again, for its ID block
        store   SEGSIZE, 0xd6
        store   DATASEG, 0x7a
        store   STACKSEG, 0x7a
        ld      sp, #0xe000
        .include "crystal.inc"
        ld      c, l

        ld      hl, #DATA
clear:  ld      (hl), #0
        inc     hl
        ld      a, h
        cp      a, #>VECTORS
        jr      nz, clear

        ld      a, c
        ld      (_clock_divisor), a
        ld      (hl), #0xc3             ; JP
        ld      hl, #tick
        ld      (VECTORS + 1), hl
        ld      a, #>VECTORS
        ld      iir, a
        jp      _main

        .area   _CODE
tick:   push    af
        ioi
        ld      a, (GCSR)               ; Clears the request.
        push    hl
        push    de
        ld      hl, (interrupts)
        inc     hl
        ld      (interrupts), hl
        bit     0, l
        jr      nz, count_milliseconds
        ld      de, (_ticks)
        inc     de
        ld      (_ticks), de
        ld      a, l
        and     a, #0x7f
        jr      nz, count_milliseconds
        call    sixteenth_second
count_milliseconds:
        ld      hl, (fraction)
        ld      de, #32000              ; 1000 / 2048 of 65,536
        add     hl, de
        ld      (fraction), hl
        jr      nc, leave
        ld      hl, #_milliseconds
        call    increment_long
leave:  pop     de
        pop     hl
        pop     af
        ipres
        ret

; The watchdog is restarted only as long as the main loop keeps up its credit.
sixteenth_second:
        ld      a, h
        and     a, #0x07
        or      a, l
        jr      nz, feed_watchdog
        ld      hl, #_seconds
        call    increment_long
feed_watchdog:
        ld      a, (_watchdog_credit)
        or      a, a
        ret     z
        dec     a
        ld      (_watchdog_credit), a
        store   WDTCR, 0x5a
        ret

increment_long:
        .rept   3
        inc     (hl)
        ret     nz
        inc     hl
        .endm
        inc     (hl)
        ret

; uint32_t read_timer(const volatile uint32_t *timer): all four bytes from between two ticks.
_read_timer::
        ipset1
        push    hl
        ld      hl, 2 (hl)
        ex      de, hl
        pop     hl
        ld      hl, 0 (hl)
        ipres
        ret

        .area   _HOME
        .area   _CONST
        .area   _DATA
interrupts:
        .ds     2
fraction:
        .ds     2
