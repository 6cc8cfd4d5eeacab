/* What the BIOS and the virtual driver give a Dynamic C program: timers, xmem, far calls and tasks. */
#ifndef SYSTEM_H
#define SYSTEM_H

#include <stdbool.h>
#include <stdint.h>

/* A function named far_* takes at most one argument. */
#define FAR __z88dk_fastcall
#define IN_ASSEMBLY __sdcccall(0)

/* 1,024 ticks a second. */
extern volatile uint16_t ticks;
extern volatile uint32_t milliseconds, seconds;
void move_to_fast_ram(void);
uint32_t read_timer(const volatile uint32_t *timer) __z88dk_fastcall;
void wait_ticks(uint16_t count);

/* A deadline is a value of `milliseconds`. */
uint32_t in_milliseconds(uint16_t delay);
bool has_passed(const uint32_t *deadline);

/* A copy must not cross a multiple of 64 KB. */
void from_xmem(void *root, uint32_t physical, uint16_t count) IN_ASSEMBLY;
void to_xmem(const void *root, uint32_t physical, uint16_t count) IN_ASSEMBLY;

/* A cooperative task, like a costatement: it has no stack, and goes on from where it last gave way. */
typedef struct {
  uint8_t place;
  uint32_t deadline;
} Task;

#define TASK(task) switch ((task)->place) case 0:
#define WAIT_FOR(task, condition) WAIT_AT(task, condition, __COUNTER__ + 1)
#define WAIT_AT(task, condition, number) WAIT_AT_NUMBER(task, condition, number)
#define WAIT_AT_NUMBER(task, condition, number) \
  (task)->place = number;                       \
  case number:                                  \
    if (!(condition)) return
#define SET_DEADLINE(task, delay) ((task)->deadline = in_milliseconds(delay))
#define IS_LATE(task) has_passed(&(task)->deadline)
#define RESTART(task) ((task)->place = 0)

#endif
