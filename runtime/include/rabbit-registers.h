/* The internal I/O registers, under the manual's names. Many cannot be read, so `|=` needs a copy in RAM. */
#ifndef RABBIT_REGISTERS_H
#define RABBIT_REGISTERS_H

/* Clocks, reset and output pins */
__sfr __at(0x00) GCSR;
__sfr __at(0x0a) GCM0R;
__sfr __at(0x0b) GCM1R;
__sfr __at(0x0d) GPSCR;
__sfr __at(0x0e) GOCR;
__sfr __at(0x0f) GCDR;

/* Real-time clock */
__sfr __at(0x01) RTCCR;
__sfr __at(0x02) RTC0R;
__sfr __at(0x03) RTC1R;
__sfr __at(0x04) RTC2R;
__sfr __at(0x05) RTC3R;
__sfr __at(0x06) RTC4R;
__sfr __at(0x07) RTC5R;

/* Watchdog */
__sfr __at(0x08) WDTCR;
__sfr __at(0x09) WDTTR;

/* Memory */
__sfr __at(0x10) MMIDR;
__sfr __at(0x11) STACKSEG;
__sfr __at(0x12) DATASEG;
__sfr __at(0x13) SEGSIZE;
__sfr __at(0x14) MB0CR;
__sfr __at(0x15) MB1CR;
__sfr __at(0x16) MB2CR;
__sfr __at(0x17) MB3CR;
__sfr __at(0x18) MECR;
__sfr __at(0x19) MTCR;
__sfr __at(0x1c) BDCR;

/* Slave port */
__sfr __at(0x20) SPD0R;
__sfr __at(0x21) SPD1R;
__sfr __at(0x22) SPD2R;
__sfr __at(0x23) SPSR;
__sfr __at(0x24) SPCR;

/* Identification */
__sfr __at(0x2c) GROM;
__sfr __at(0x2d) GRAM;
__sfr __at(0x2e) GCPU;
__sfr __at(0x2f) GREV;

/* Ports A, B and C */
__sfr __at(0x30) PADR;
__sfr __at(0x40) PBDR;
__sfr __at(0x47) PBDDR;
__sfr __at(0x50) PCDR;
__sfr __at(0x55) PCFR;

/* Port D */
__sfr __at(0x60) PDDR;
__sfr __at(0x64) PDCR;
__sfr __at(0x65) PDFR;
__sfr __at(0x66) PDDCR;
__sfr __at(0x67) PDDDR;
__sfr __at(0x68) PDB0R;
__sfr __at(0x69) PDB1R;
__sfr __at(0x6a) PDB2R;
__sfr __at(0x6b) PDB3R;
__sfr __at(0x6c) PDB4R;
__sfr __at(0x6d) PDB5R;
__sfr __at(0x6e) PDB6R;
__sfr __at(0x6f) PDB7R;

/* Port E */
__sfr __at(0x70) PEDR;
__sfr __at(0x74) PECR;
__sfr __at(0x75) PEFR;
__sfr __at(0x77) PEDDR;
__sfr __at(0x78) PEB0R;
__sfr __at(0x79) PEB1R;
__sfr __at(0x7a) PEB2R;
__sfr __at(0x7b) PEB3R;
__sfr __at(0x7c) PEB4R;
__sfr __at(0x7d) PEB5R;
__sfr __at(0x7e) PEB6R;
__sfr __at(0x7f) PEB7R;

/* Port F */
__sfr __at(0x38) PFDR;
__sfr __at(0x3c) PFCR;
__sfr __at(0x3d) PFFR;
__sfr __at(0x3e) PFDCR;
__sfr __at(0x3f) PFDDR;

/* Port G */
__sfr __at(0x48) PGDR;
__sfr __at(0x4c) PGCR;
__sfr __at(0x4d) PGFR;
__sfr __at(0x4e) PGDCR;
__sfr __at(0x4f) PGDDR;

/* Input capture */
__sfr __at(0x56) ICCSR;
__sfr __at(0x57) ICCR;
__sfr __at(0x58) ICT1R;
__sfr __at(0x59) ICS1R;
__sfr __at(0x5a) ICL1R;
__sfr __at(0x5b) ICM1R;
__sfr __at(0x5c) ICT2R;
__sfr __at(0x5d) ICS2R;
__sfr __at(0x5e) ICL2R;
__sfr __at(0x5f) ICM2R;

/* I/O banks */
__sfr __at(0x80) IB0CR;
__sfr __at(0x81) IB1CR;
__sfr __at(0x82) IB2CR;
__sfr __at(0x83) IB3CR;
__sfr __at(0x84) IB4CR;
__sfr __at(0x85) IB5CR;
__sfr __at(0x86) IB6CR;
__sfr __at(0x87) IB7CR;

/* PWM */
__sfr __at(0x88) PWL0R;
__sfr __at(0x89) PWM0R;
__sfr __at(0x8a) PWL1R;
__sfr __at(0x8b) PWM1R;
__sfr __at(0x8c) PWL2R;
__sfr __at(0x8d) PWM2R;
__sfr __at(0x8e) PWL3R;
__sfr __at(0x8f) PWM3R;

/* Quadrature decoder */
__sfr __at(0x90) QDCSR;
__sfr __at(0x91) QDCR;
__sfr __at(0x94) QDC1R;
__sfr __at(0x96) QDC2R;

/* External interrupts */
__sfr __at(0x98) I0CR;
__sfr __at(0x99) I1CR;

/* Timer A */
__sfr __at(0xa0) TACSR;
__sfr __at(0xa1) TAPR;
__sfr __at(0xa4) TACR;
__sfr __at(0xa3) TAT1R;
__sfr __at(0xa5) TAT2R;
__sfr __at(0xa7) TAT3R;
__sfr __at(0xa9) TAT4R;
__sfr __at(0xab) TAT5R;
__sfr __at(0xad) TAT6R;
__sfr __at(0xaf) TAT7R;
__sfr __at(0xa6) TAT8R;
__sfr __at(0xa8) TAT9R;
__sfr __at(0xaa) TAT10R;

/* Timer B */
__sfr __at(0xb0) TBCSR;
__sfr __at(0xb1) TBCR;
__sfr __at(0xb2) TBM1R;
__sfr __at(0xb3) TBL1R;
__sfr __at(0xb4) TBM2R;
__sfr __at(0xb5) TBL2R;
__sfr __at(0xbe) TBCMR;
__sfr __at(0xbf) TBCLR;

/* Serial ports: data, address, long stop, status, control and extended */
__sfr __at(0xc0) SADR;
__sfr __at(0xc1) SAAR;
__sfr __at(0xc2) SALR;
__sfr __at(0xc3) SASR;
__sfr __at(0xc4) SACR;
__sfr __at(0xc5) SAER;
__sfr __at(0xd0) SBDR;
__sfr __at(0xd1) SBAR;
__sfr __at(0xd2) SBLR;
__sfr __at(0xd3) SBSR;
__sfr __at(0xd4) SBCR;
__sfr __at(0xd5) SBER;
__sfr __at(0xe0) SCDR;
__sfr __at(0xe1) SCAR;
__sfr __at(0xe2) SCLR;
__sfr __at(0xe3) SCSR;
__sfr __at(0xe4) SCCR;
__sfr __at(0xe5) SCER;
__sfr __at(0xf0) SDDR;
__sfr __at(0xf1) SDAR;
__sfr __at(0xf2) SDLR;
__sfr __at(0xf3) SDSR;
__sfr __at(0xf4) SDCR;
__sfr __at(0xf5) SDER;
__sfr __at(0xc8) SEDR;
__sfr __at(0xc9) SEAR;
__sfr __at(0xca) SELR;
__sfr __at(0xcb) SESR;
__sfr __at(0xcc) SECR;
__sfr __at(0xcd) SEER;
__sfr __at(0xd8) SFDR;
__sfr __at(0xd9) SFAR;
__sfr __at(0xda) SFLR;
__sfr __at(0xdb) SFSR;
__sfr __at(0xdc) SFCR;
__sfr __at(0xdd) SFER;

#ifdef RABBIT_3000A

/* Secondary watchdog, ten-bit quadrature counts and the RAM segment */
__sfr __at(0x0c) SWDTR;
__sfr __at(0x95) QDC1HR;
__sfr __at(0x97) QDC2HR;
__sfr __banked __at(0x448) RAMSR;

/* System/User mode */
__sfr __banked __at(0x420) EDMR;
__sfr __banked __at(0x300) RTUER;
__sfr __banked __at(0x320) SPUER;
__sfr __banked __at(0x330) PAUER;
__sfr __banked __at(0x338) PFUER;
__sfr __banked __at(0x340) PBUER;
__sfr __banked __at(0x348) PGUER;
__sfr __banked __at(0x350) PCUER;
__sfr __banked __at(0x358) ICUER;
__sfr __banked __at(0x360) PDUER;
__sfr __banked __at(0x370) PEUER;
__sfr __banked __at(0x380) IBUER;
__sfr __banked __at(0x388) PWUER;
__sfr __banked __at(0x390) QDUER;
__sfr __banked __at(0x398) IUER;
__sfr __banked __at(0x3a0) TAUER;
__sfr __banked __at(0x3b0) TBUER;
__sfr __banked __at(0x3c0) SAUER;
__sfr __banked __at(0x3c8) SEUER;
__sfr __banked __at(0x3d0) SBUER;
__sfr __banked __at(0x3d8) SFUER;
__sfr __banked __at(0x3e0) SCUER;
__sfr __banked __at(0x3f0) SDUER;

/* Write protection and stack limits */
__sfr __banked __at(0x440) WPCR;
__sfr __banked __at(0x460) WPLR;
__sfr __banked __at(0x461) WPHR;
__sfr __banked __at(0x480) WPSAR;
__sfr __banked __at(0x481) WPSALR;
__sfr __banked __at(0x482) WPSAHR;
__sfr __banked __at(0x484) WPSBR;
__sfr __banked __at(0x485) WPSBLR;
__sfr __banked __at(0x486) WPSBHR;
__sfr __banked __at(0x444) STKCR;
__sfr __banked __at(0x445) STKLLR;
__sfr __banked __at(0x446) STKHLR;

#endif
#endif
