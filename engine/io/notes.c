#include "engine/io/notes.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

void note_at(Listener listener, const Lines *lines, uint64_t line, const char *format, ...) {
  if (!listener.note) return;
  char remark[MESSAGE_SIZE], text[2 * MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(remark, sizeof remark, format, arguments);
  va_end(arguments);
  if (line)
    snprintf(text, sizeof text, "%s:%" PRIu64 ": %s", lines->path, line, remark);
  else
    snprintf(text, sizeof text, "%s: %s", lines->path, remark);
  make_printable(text);
  listener.note(listener.context, text);
}
