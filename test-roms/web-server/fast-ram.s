; void move_to_fast_ram(void): copies the program to the RAM on /CS2, and runs on there, as the BIOS does.
MB0CR = 0x14
MB1CR = 0x15

; SDCC 4.2's assembler lacks LDP.
LDP_HL_FROM_IX = 0x6cdd
LDP_HL_TO_IX   = 0x64dd

        .macro  store register, value
        ld      a, #value
        ioi
        ld      (register), a
        .endm

        .area   _CODE
_move_to_fast_ram::
        push    ix
        store   MB1CR, 0xd6             ; /CS2 with A18 inverted, so that its start is at 0x40000
        ld      ix, #0
        ld      de, #2
copy_word:
        xor     a, a
        .dw     LDP_HL_FROM_IX
        ld      a, #4
        .dw     LDP_HL_TO_IX
        add     ix, de
        jr      nc, copy_word
        store   MB0CR, 0xc6
        store   MB1CR, 0x88
        pop     ix
        ret
