#include "engine/io/formats/gml_tokens.h"

#include "engine/io/entities.h"
#include "engine/io/formats/reading.h"

/* GML has no backslash escapes, so a path may end in \". Some writers use them all the same, and
 * then the next bare quote ends a word. Null if the string goes on past the line. */
static const char *closing_quote(Text rest) {
  const char *first = memchr(rest.at, '"', text_length(rest));
  if (!first || first == rest.at || first[-1] != '\\') return first;
  const char *c = first;
  while (c < rest.end && (*c != '"' || c[-1] == '\\')) c++;
  return c < rest.end && (c + 1 == rest.end || is_blank(c[1]) || c[1] == ']') ? c : first;
}

static Text read_string(GmlTokens *tokens) {
  const uint64_t first_line = tokens->lines->at.number;
  Text *rest = &tokens->rest;
  tokens->string.count = 0;
  for (rest->at++;; PUSH(tokens->string, '\n')) {
    const char *quote = closing_quote(*rest);
    const Text piece = {rest->at, quote ? quote : rest->end};
    if (tokens->string.count + text_length(piece) > MAX_VALUE_BYTES)
      lines_fail_at(tokens->lines, first_line, "the GML string" PAST_VALUE_LIMIT);
    tokens->saw_legacy_encoding |= text_append_utf8(&tokens->string, piece);
    if (quote) {
      rest->at = quote + 1;
      return decode_entities(&tokens->string);
    }
    if (!lines_next(tokens->lines, rest))
      lines_fail_at(tokens->lines, first_line, "a GML string's quote is not closed");
  }
}

static GmlToken read_bracket(GmlTokens *tokens) {
  const Text text = {tokens->rest.at, tokens->rest.at + 1};
  tokens->rest.at++;
  if (*text.at == '[') {
    if (++tokens->depth > MAX_NESTING) lines_fail(tokens->lines, PAST_NESTING_LIMIT, MAX_NESTING);
    return (GmlToken){GML_OPEN, text};
  }
  if (!tokens->depth--) lines_fail(tokens->lines, "this \"]\" closes no GML list");
  return (GmlToken){GML_CLOSE, text};
}

GmlToken gml_next_token(GmlTokens *tokens) {
  Text *rest = &tokens->rest;
  for (;;) {
    while (rest->at < rest->end && is_blank(*rest->at)) rest->at++;
    if (!text_is_empty(*rest) && *rest->at != '#') break;
    if (lines_next(tokens->lines, rest)) continue;
    if (tokens->depth)
      lines_fail(tokens->lines, "the file ends inside a GML list; is it truncated?");
    *rest = text_of("");
    return (GmlToken){GML_END, *rest};
  }
  const char *start = rest->at;
  if (*start == '"') return (GmlToken){GML_STRING, read_string(tokens)};
  if (*start == '[' || *start == ']') return read_bracket(tokens);
  while (rest->at < rest->end && !is_blank(*rest->at) && *rest->at != '[' && *rest->at != ']' &&
         *rest->at != '"')
    rest->at++;
  /* So each string opens with a bare quote, which bounds the look-ahead of the one before. */
  if (text_starts_with((Text){rest->at - 1, rest->end}, "\\\""))
    lines_fail(tokens->lines, "an escaped quote stands outside a GML string");
  return (GmlToken){GML_WORD, {start, rest->at}};
}

void gml_tokens_release(GmlTokens *tokens) { RELEASE(tokens->string); }
