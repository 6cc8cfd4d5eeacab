/* HTTP/1.0: one request on each connection. */
#include <stddef.h>
#include <string.h>
#include "http.h"
#include "text.h"

#define HTTP_PORT 80
/* For a client that neither sends nor reads. */
#define PATIENCE_MS 20000

static const char content_length[] = "content-length:";

/* Whether a whole line has come. */
static bool read_line(Server *server) {
  char character;
  while (ring_read(&server->socket->received, &character, 1)) {
    if (character == '\n') {
      server->line[server->line_length] = 0;
      server->line_length = 0;
      return true;
    }
    if (character >= 'A' && character <= 'Z') character += 'a' - 'A';
    if (character != '\r' && server->line_length < LINE_SIZE - 1) server->line[server->line_length++] = character;
  }
  return false;
}

static void take_request_line(Server *server) {
  char *path = server->line;
  while (*path && *path++ != ' ') {}
  char *end = path;
  while (*end && *end != ' ' && *end != '?') end++;
  *end = 0;
  choose_page(server, path);
}

/* Whether all of the body has come. */
static bool read_body(Server *server) {
  uint8_t wanted = server->body_left < TEXT_SIZE ? server->body_left : TEXT_SIZE;
  uint8_t count = ring_read(&server->socket->received, text, wanted);
  uint16_t sum = 0;
  for (uint8_t at = 0; at < count; at++) sum += (uint8_t)text[at];
  server->body_sum += sum;
  server->body_left -= count;
  if (count) SET_DEADLINE(&server->task, PATIENCE_MS);
  return !server->body_left;
}

/* Whether all of the response is in the socket. It stops at a segment's worth, so that other tasks get a turn. */
static bool write_response(Server *server) {
  Ring *ring = &server->socket->unacknowledged;
  uint16_t limit = ring->count + RING_SIZE / 2;
  while (ring->count <= RING_SIZE - TEXT_SIZE && ring->count < limit) {
    make_piece(server);
    if (!text_length) return true;
    ring_write(ring, text, text_length);
    text_length = 0;
    SET_DEADLINE(&server->task, PATIENCE_MS);
  }
  return false;
}

static void serve(Server *server) {
  Task *task = &server->task;
  Socket *socket = server->socket;
  TASK(task) {
    memset(server->line, 0, sizeof *server - offsetof(Server, line));
    listen(socket, HTTP_PORT);
    WAIT_FOR(task, socket->state != LISTENING);
    SET_DEADLINE(task, PATIENCE_MS);
    WAIT_FOR(task, read_line(server));
    take_request_line(server);
    do {
      WAIT_FOR(task, read_line(server));
      if (!memcmp(server->line, content_length, sizeof content_length - 1)) {
        server->body_left = server->body_size = parse_number(server->line + sizeof content_length - 1);
      }
    } while (server->line[0]);
    WAIT_FOR(task, read_body(server));
    requests++;
    WAIT_FOR(task, write_response(server));
    socket->is_closing = true;
    WAIT_FOR(task, socket->state == CLOSED);
  }
}

void far_http_task(Server *server) FAR {
  Socket *socket = server->socket;
  serve(server);
  if (socket->state == LISTENING) return;
  bool is_cut_short = socket->has_peer_closed && !socket->received.count && !server->pieces;
  if (socket->state != CLOSED && (is_cut_short || IS_LATE(&server->task))) far_tcp_abort(socket);
  if (socket->state == CLOSED) RESTART(&server->task);
}
