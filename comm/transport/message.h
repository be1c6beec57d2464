/* A message is a sequence of counted arrays of plain structs, read back in the order written. All
 * ranks run the same binary, so they agree on layouts. */
#ifndef DYNDIST_MESSAGE_H
#define DYNDIST_MESSAGE_H

#include "comm/transport/link.h"

static inline size_t message_padded(size_t bytes) { return (bytes + 7) / 8 * 8; }

/* Adds an array for the caller to fill. Earlier arrays may move. */
static inline void *message_add(Bytes *message, size_t count, size_t size) {
  const size_t at = message->count, end = at + sizeof count + message_padded(count * size);
  RESIZE(*message, end);
  memset(message->at + end - 8, 0, 8);
  memcpy(message->at + at, &count, sizeof count);
  return message->at + at + sizeof count;
}

static inline void message_put(Bytes *message, const void *items, size_t count, size_t size) {
  void *array = message_add(message, count, size);
  if (count) memcpy(array, items, count * size);
}

/* For an array of chars that is appended bit by bit. The second takes what the first returns. */
static inline size_t message_open_text(Bytes *message) {
  message_add(message, 0, 1);
  return message->count;
}

static inline void message_close_text(Bytes *message, size_t start) {
  const size_t count = message->count - start;
  memcpy(message->at + start - sizeof count, &count, sizeof count);
  EXTEND(*message, start + message_padded(count), 0);
}

typedef struct {
  char *next;
  const char *end;
} Reader;

static inline Reader reader_of(Payload message) {
  return (Reader){(char *)message.at, (const char *)message.at + message.bytes};
}

static inline bool reader_has_more(Reader reader) { return reader.next < reader.end; }

static inline void *message_take(Reader *reader, size_t size, size_t *count) {
  size_t found;
  memcpy(&found, reader->next, sizeof found);
  char *array = reader->next + sizeof found;
  reader->next = array + message_padded(found * size);
  if (count) *count = found;
  return array;
}

#define PUT_ONE(message, item) message_put(message, &(item), 1, sizeof(item))
#define PUT_VECTOR(message, v) message_put(message, (v).at, (v).count, sizeof *(v).at)
#define TAKE(reader, Type, count) ((Type *)message_take(reader, sizeof(Type), count))
#define TAKE_ONE(reader, Type) (*TAKE(reader, Type, NULL))

/* Appends the next array to a vector. */
#define TAKE_VECTOR(reader, v)                                                                     \
  do {                                                                                             \
    size_t taken_count;                                                                            \
    const void *taken_items = message_take(reader, sizeof *(v).at, &taken_count);                  \
    APPEND(v, taken_items, taken_count);                                                           \
  } while (0)

#endif
