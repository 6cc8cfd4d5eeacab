/* A command line on port A, with five planted bugs. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char line[80];
static char name[16];
static int setpoint = 20;
static unsigned char is_unlocked, interval = 1;

static void show_name(void) { puts(name); }
static void show_setpoint(void) { printf("%d\n", setpoint); }
static void (*const pages[])(void) = {show_name, show_setpoint};

static void read_line(void) {
  unsigned char length = 0;
  for (char next; (next = getchar()) != '\n';)
    if (length < sizeof line - 1) line[length++] = next;
  line[length] = 0;
}

/* Gives the rest of the line, if it starts with that word. */
static const char *after(const char *word) {
  unsigned char length = strlen(word);
  return strncmp(line, word, length) == 0 && line[length] == ' ' ? line + length + 1 : NULL;
}

static void greet(const char *who) {
  char copy[12];
  strcpy(copy, who); /* Bug 1: a long name overruns the stack. */
  printf("hello %s\n", copy);
}

static void count_down(unsigned char from) {
  /* Bug 2: an odd count never reaches 0 with an even interval, which an earlier line must set. */
  for (volatile unsigned char left = from; left != 0; left -= interval);
  puts("done");
}

static void obey(void) {
  const char *rest;
  if (strcmp(line, "ping") == 0) puts("pong");
  else if ((rest = after("greet"))) greet(rest);
  else if ((rest = after("interval"))) interval = atoi(rest) == 8 ? 8 : 1;
  else if ((rest = after("count"))) count_down(atoi(rest));
  else if ((rest = after("unlock"))) is_unlocked = strcmp(rest, "kestrel") == 0;
  /* Bug 3: once it is unlocked, a long name runs into the set point. */
  else if ((rest = after("rename")) && is_unlocked) strcpy(name, rest);
  else if ((rest = after("page"))) {
    signed char page = atoi(rest);
    if (page < 2) pages[page](); /* Bug 4: a negative page jumps astray. */
  } else if ((rest = after("set"))) {
    setpoint = atoi(rest);
    assert(setpoint != 4711); /* Bug 5: one value in 65,536. */
  } else puts("?");
}

int main(void) {
  puts("ready");
  for (;;) {
    read_line();
    obey();
  }
}
