; The controller's registers. Each has its own pair of routines, so that an I/O instruction always meets the
; same address, as those of Dynamic C's drivers do.
        .globl  _nic_read_base, _nic_write_base

        .area   _CODE
        .irp    offset, 00, 01, 02, 03, 04, 05, 06, 07, 08, 09, 0a, 0b, 0c, 0d, 0e, 0f, 10, 12, 14, 16, 17, 18, 1a, 1c, 1e
_nic_in_0x'offset::
        ld      iy, (_nic_read_base)
        ioe
        ld      l, 0x'offset (iy)
        ret
_nic_out_0x'offset::
        ld      iy, (_nic_write_base)
        ioe
        ld      0x'offset (iy), l
        ret
        .endm

; Takes (uint16_t port, void *bytes, uint16_t count) into HL, DE and BC, and returns if the count is 0.
        .macro  take_arguments
        ld      hl, 6 (sp)
        ld      b, h
        ld      c, l
        bool    hl
        ret     z
        ld      hl, 4 (sp)
        ex      de, hl
        ld      hl, 2 (sp)
        .endm

_read_port::
        take_arguments
read_byte:
        ioe
        ld      a, (hl)
        ld      (de), a
        inc     de
        dec     bc
        ld      a, b
        or      a, c
        jr      nz, read_byte
        ret

_write_port::
        take_arguments
        ex      de, hl
write_byte:
        ioe
        ldi
        dec     de
        ld      a, b
        or      a, c
        jr      nz, write_byte
        ret
