; Copies between logical and physical memory, a word at a time with LDP, which SDCC 4.2's assembler lacks.
LDP_HL_FROM_IX = 0x6cdd
LDP_HL_TO_IX   = 0x64dd

; Takes (void *root, uint32_t physical, uint16_t count) into IY, E:IX and BC.
        .macro  take_arguments
        push    ix
        ld      iy, 4 (sp)
        ld      ix, 6 (sp)
        ld      hl, 10 (sp)
        ld      b, h
        ld      c, l
        ld      hl, 8 (sp)
        ld      e, l
        .endm

; Jumps if BC is below 2. Otherwise takes 2 off it. Either way A is bits 19-16 of the address.
        .macro  take_word otherwise
        ld      a, c
        and     a, #0xfe
        or      a, b
        ld      a, e
        jr      z, otherwise
        dec     bc
        dec     bc
        .endm

        .macro  advance loop
        inc     ix
        inc     ix
        inc     iy
        inc     iy
        jr      loop
        .endm

        .area   _CODE
_from_xmem::
        take_arguments
read_word:
        take_word read_last
        .dw     LDP_HL_FROM_IX
        ld      0 (iy), hl
        advance read_word
read_last:
        bit     0, c
        jr      z, done
        .dw     LDP_HL_FROM_IX
        ld      0 (iy), l
done:   pop     ix
        ret

_to_xmem::
        take_arguments
write_word:
        take_word write_last
        ld      hl, 0 (iy)
        .dw     LDP_HL_TO_IX
        advance write_word
write_last:
        bit     0, c
        jr      z, done
        .dw     LDP_HL_FROM_IX
        ld      l, 0 (iy)
        .dw     LDP_HL_TO_IX
        jr      done
