#ifndef HTTP_H
#define HTTP_H

#include "net.h"

#define LINE_SIZE 64

typedef enum { NOT_FOUND, HOME, STATUS, SQUARES, SUM } Page;

/* One for each socket. */
typedef struct {
  Task task;
  Socket *socket;
  /* The start of the request's line in hand. */
  char line[LINE_SIZE];
  uint8_t line_length;
  Page page;
  /* The number at the end of the path. */
  uint16_t argument;
  /* How many pieces of the response have been made. */
  uint32_t pieces;
  uint32_t body_size, body_left, body_sum;
} Server;

extern uint32_t requests, passes;

void far_http_task(Server *server) FAR;

uint32_t parse_number(const char *digits);
/* Sets the page and its argument, and does what the path asks for. */
void choose_page(Server *server, const char *path);
/* Puts the next piece of the response in `text`, which stays empty after the last. */
void make_piece(Server *server);

#endif
