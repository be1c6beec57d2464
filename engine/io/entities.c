#include "engine/io/entities.h"

enum { LONGEST_ENTITY = 10, FIRST_LATIN_LETTER = 0xc0, LAST_CODE_POINT = 0x10ffff };

/* 0 for an unknown name. */
static uint32_t named_code_point(Text name) {
  static const char *const markup[] = {"&amp", "\"quot", "'apos", "<lt", ">gt"};
  static const char latin_letters[] =
      "Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute "
      "Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml "
      "Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc "
      "euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash "
      "ugrave uacute ucirc uuml yacute thorn yuml";
  for (size_t i = 0; i < LENGTH(markup); i++)
    if (text_is(name, markup[i] + 1)) return (uint32_t)*markup[i];
  Text rest = text_of(latin_letters);
  for (uint32_t code = FIRST_LATIN_LETTER; !text_is_empty(rest); code++)
    if (text_equals(text_next_word(&rest), name)) return code;
  return 0;
}

/* Of the text between & and the semicolon; 0 if it is no entity. */
static uint32_t code_point(Text entity) {
  if (!text_starts_with(entity, "#")) return named_code_point(entity);
  static const char digits[] = "0123456789abcdef";
  const uint32_t base = text_starts_with(entity, "#x") ? 16 : 10;
  uint32_t code = 0;
  for (const char *c = entity.at + 1 + (base == 16); c < entity.end; c++) {
    const char *digit = memchr(digits, ascii_lower(*c), base);
    if (!digit) return 0;
    code = code * base + (uint32_t)(digit - digits);
  }
  const bool is_surrogate = code >> 11 == 0xd800 >> 11;
  return code > LAST_CODE_POINT || is_surrogate ? 0 : code;
}

/* Never longer than the entity that it replaces. */
static char *write_utf8(char *to, uint32_t code) {
  static const unsigned char leads[] = {0, 0xc0, 0xe0, 0xf0};
  unsigned more = (unsigned)(code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  *to++ = (char)(leads[more] | code >> 6 * more);
  while (more--) *to++ = (char)(0x80 | (code >> 6 * more & 0x3f));
  return to;
}

Text decode_entities(Bytes *text) {
  const Text coded = text_in(text);
  char *to = text->at;
  for (const char *c = coded.at; c < coded.end; c++) {
    const char *end =
        *c == '&' ? memchr(c, ';', MIN((size_t)(coded.end - c), LONGEST_ENTITY)) : NULL;
    const uint32_t code = end ? code_point((Text){c + 1, end}) : 0;
    if (code) {
      to = write_utf8(to, code);
      c = end;
    } else {
      c += *c == '\\' && c + 1 < coded.end && c[1] == '"';
      *to++ = *c;
    }
  }
  text->count = (size_t)(to - text->at);
  return text_in(text);
}
