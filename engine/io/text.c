#include "engine/io/text.h"

#include <iconv.h>

Text text_copy(Text text) {
  const char *copy = memcpy(allocate(text_length(text) + 1, 1), text.at, text_length(text));
  return (Text){copy, copy + text_length(text)};
}

Text text_on_one_line(Bytes *store, Text text) {
  text_keep(store, text);
  for (char *c = store->at; c < store->at + store->count; c++)
    if (*c == '\n' || *c == '\r') *c = ' ';
  return text_trim(text_in(store));
}

bool text_is_digits(Text text) {
  for (const char *c = text.at; c < text.end; c++)
    if (!is_digit(*c)) return false;
  return !text_is_empty(text);
}

bool text_looks_numeric(Text text) {
  bool any_digit = false;
  for (const char *c = text.at; c < text.end; c++) {
    if (!is_digit(*c) && !strchr(any_digit ? "+-.,eE" : "+-.", *c)) return false;
    any_digit |= is_digit(*c);
  }
  return any_digit;
}

bool text_matches(Text a, Text b) {
  if (text_length(a) != text_length(b)) return false;
  while (a.at < a.end && ascii_lower(*a.at) == ascii_lower(*b.at)) a.at++, b.at++;
  return text_is_empty(a);
}

const char *text_find(Text text, const char *word) {
  for (; text.at < text.end; text.at++)
    if (text_starts_with(text, word)) return text.at;
  return NULL;
}

/* By the table of well-formed sequences in the Unicode standard. */
static bool is_utf8(Text text) {
  const unsigned char *c = (const unsigned char *)text.at, *end = (const unsigned char *)text.end;
  while (c < end) {
    const unsigned lead = *c++;
    if (lead < 0x80) continue;
    const ptrdiff_t more = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
    if (lead < 0xc2 || lead > 0xf4 || end - c < more) return false;
    const unsigned low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    const unsigned high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    if (*c < low || *c > high) return false;
    for (const unsigned char *stop = c + more; c < stop; c++)
      if (*c >> 6 != 2) return false;
  }
  return true;
}

bool text_append_utf8(Bytes *out, Text text) {
  if (text_is_ascii(text) || is_utf8(text)) {
    APPEND(*out, text.at, text_length(text));
    return false;
  }
  RESERVE(*out, out->count + 3 * text_length(text));
  iconv_t decoder = iconv_open("UTF-8", "CP1252");
  if ((intptr_t)decoder == -1) fail_errno(STATUS_RESOURCES, "Windows-1252 text", "decode");
  char *from = (char *)text.at, *to = out->at + out->count;
  size_t left = text_length(text), room = 3 * left;
  while (iconv(decoder, &from, &left, &to, &room) == SIZE_MAX) {
    /* The five unassigned bytes stand for the code points of the same value, as in browsers. */
    *to++ = '\xc2';
    *to++ = *from++;
    left--;
    room -= 2;
  }
  iconv_close(decoder);
  out->count = (size_t)(to - out->at);
  return true;
}
