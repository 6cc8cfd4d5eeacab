/* A binary protocol on port A, with four planted bugs. A frame is a command, its data and a Modbus CRC, and a pause ends it. */
#include <assert.h>
#include <rabbit.h>
#include <stdio.h>
#include <string.h>

enum { PING = 1, STORE = 0x10, OPEN = 0x5a, CLOSE = 0x5b, SERVICE = 0xc3, DIVIDE = 0x64 };

static unsigned char frame[64], length;
static unsigned char record[24];
static unsigned int total;
static void (*on_close)(void);
static unsigned char is_open;

static void read_frame(void) {
  length = 0;
  do {
    unsigned char next = getchar();
    if (length < sizeof frame) frame[length++] = next;
    for (unsigned int wait = 400; wait > 0 && !(SASR & 0x80); wait--);
  } while (SASR & 0x80);
}

static unsigned int crc(void) {
  unsigned int crc = 0xffff;
  for (unsigned char at = 0; at < length; at++) {
    crc ^= frame[at];
    for (unsigned char bit = 0; bit < 8; bit++) crc = crc & 1 ? crc >> 1 ^ 0xa001 : crc >> 1;
  }
  return crc;
}

static void say_closed(void) { puts("closed"); }

static void service(void) {
  unsigned long key;
  memcpy(&key, frame + 1, sizeof key);
  assert(key != 0xb16b00d5); /* Bug 6: behind four bytes. */
}

static void divide(void) {
  /* Bug 7: with a divisor of 0 and the mode 0x77, it never ends. */
  if (length >= 6 && frame[3] == 0x77)
    for (volatile unsigned char rest = frame[1]; rest >= frame[2]; rest -= frame[2]) total++;
}

int main(void) {
  puts("ready");
  for (;;) {
    read_frame();
    if (length < 3 || crc() != 0) continue;
    switch (frame[0]) {
    case PING: puts("pong"); break;
    case SERVICE: service(); break;
    case DIVIDE: divide(); break;
    case STORE:
      /* Bug 8: the count must match the frame's length, but need not fit the record. */
      if (frame[1] == length - 4) memcpy(record, frame + 2, frame[1]);
      break;
    case OPEN:
      is_open = 2;
      on_close = say_closed;
      break;
    case CLOSE:
      /* Bug 9: the second close after an open calls a null pointer. */
      if (is_open) is_open--, on_close();
      on_close = NULL;
    }
  }
}
