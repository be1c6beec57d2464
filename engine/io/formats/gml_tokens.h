/* The words, strings and brackets of GML. */
#ifndef DYNDIST_GML_TOKENS_H
#define DYNDIST_GML_TOKENS_H

#include "engine/io/lines.h"

typedef enum { GML_WORD, GML_STRING, GML_OPEN, GML_CLOSE, GML_END } GmlKind;

typedef struct {
  GmlKind kind;
  Text text; /* a string's is UTF-8, without quotes or entities */
} GmlToken;

typedef struct {
  Lines *lines;
  Text rest; /* of the line */
  uint32_t depth;
  Bytes string;
  bool saw_legacy_encoding;
} GmlTokens;

/* The text is valid until the next call. Brackets that do not match are a failure, so GML_END comes
 * only at depth 0, and GML_CLOSE never does. */
GmlToken gml_next_token(GmlTokens *tokens);

void gml_tokens_release(GmlTokens *tokens);

#endif
