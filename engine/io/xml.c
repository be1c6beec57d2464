#include "engine/io/xml.h"

#include <expat.h>

typedef struct {
  XML_Parser parser;
  Lines *lines;
  XmlHandlers handlers;
  uint64_t lines_before; /* blank ones, which expat allows no declaration to follow */
  Words text_starts;     /* in `text`, for each open element */
  bool wants_text;
  bool checks_entities, may_drop_entities;
  Bytes text, pending;
  size_t unfinished; /* bytes given to expat since it last finished anything */
  XmlElement element;
  Text characters;
  Failure failure;
} Xml;

Text xml_attribute(const XmlElement *element, const char *name) {
  for (const char *const *pair = element->attributes; *pair; pair += 2)
    if (strcmp(*pair, name) == 0) return text_of(pair[1]);
  return text_of("");
}

static void track_line(Xml *xml) {
  xml->lines->at.number = xml->lines_before + XML_GetCurrentLineNumber(xml->parser);
}

/* A failure must not jump through expat, so it is kept until expat has returned. */
static void handle(Xml *xml, Action action) {
  xml->unfinished = 0;
  if (xml->failure.status) return;
  if (!attempt(current_heap(), action, xml, &xml->failure)) XML_StopParser(xml->parser, XML_FALSE);
}

static void open_element(void *context) {
  Xml *xml = context;
  track_line(xml);
  if (PUSH(xml->text_starts, xml->text.count) == MAX_NESTING)
    lines_fail(xml->lines, PAST_NESTING_LIMIT, MAX_NESTING);
  xml->wants_text = xml->handlers.open(xml->handlers.context, &xml->element);
}

static void close_element(void *context) {
  Xml *xml = context;
  const size_t start = xml->text_starts.at[--xml->text_starts.count];
  const Text all = text_in(&xml->text);
  xml->handlers.close(xml->handlers.context, (Text){all.at + start, all.end});
  xml->wants_text = false;
  xml->text.count = start;
}

static void keep_characters(void *context) {
  Xml *xml = context;
  if (xml->text.count + text_length(xml->characters) > MAX_VALUE_BYTES)
    lines_fail(xml->lines, "the element's text" PAST_VALUE_LIMIT);
  APPEND(xml->text, xml->characters.at, text_length(xml->characters));
}

static void refuse_entity(void *context) {
  Xml *xml = context;
  track_line(xml);
  lines_fail(xml->lines, "XML entities of the file's own are not read; write their text out");
}

static void refuse_undeclared_entity(void *context) {
  Xml *xml = context;
  track_line(xml);
  lines_fail(xml->lines, "the XML entity \"%.*s\" is not declared; write its text out",
             TEXT_ARGS(xml->characters));
}

/* In a file that names a DTD, expat drops such entities from attributes without a word. */
static void on_raw_tag(void *context, const XML_Char *text, int length) {
  static const char *const known[] = {"&#", "&amp;", "&lt;", "&gt;", "&quot;", "&apos;"};
  Xml *xml = context;
  for (Text rest = {text, text + length}; (rest.at = memchr(rest.at, '&', text_length(rest)));) {
    size_t i = 0;
    while (i < LENGTH(known) && strncmp(rest.at, known[i], strlen(known[i])) != 0) i++;
    rest.at++;
    if (i < LENGTH(known)) continue;
    xml->characters = (Text){rest.at, memchr(rest.at, ';', text_length(rest))};
    handle(xml, refuse_undeclared_entity);
    return;
  }
}

static void on_other(void *context, const XML_Char *text, int length) {
  (void)text, (void)length;
  ((Xml *)context)->unfinished = 0;
}

static int on_outside_declarations(void *context) {
  Xml *xml = context;
  xml->may_drop_entities = xml->checks_entities;
  return XML_STATUS_OK;
}

static void on_open(void *context, const XML_Char *name, const XML_Char **attributes) {
  Xml *xml = context;
  if (xml->may_drop_entities) {
    XML_SetDefaultHandlerExpand(xml->parser, on_raw_tag);
    XML_DefaultCurrent(xml->parser);
    XML_SetDefaultHandlerExpand(xml->parser, on_other);
  }
  const char *colon = strchr(name, ':');
  xml->element = (XmlElement){text_of(colon ? colon + 1 : name), attributes};
  handle(xml, open_element);
}

static void on_close(void *context, const XML_Char *name) {
  (void)name;
  handle(context, close_element);
}

static void on_characters(void *context, const XML_Char *text, int length) {
  Xml *xml = context;
  xml->characters = (Text){text, text + length};
  xml->unfinished = 0;
  if (xml->wants_text) handle(xml, keep_characters);
}

static void on_entity(void *context, const XML_Char *name, int is_parameter, const XML_Char *value,
                      int length, const XML_Char *base, const XML_Char *system_id,
                      const XML_Char *public_id, const XML_Char *notation) {
  (void)name, (void)is_parameter, (void)value, (void)length, (void)base, (void)system_id;
  (void)public_id, (void)notation;
  handle(context, refuse_entity);
}

static void on_unknown_entity(void *context, const XML_Char *name, int is_parameter) {
  (void)is_parameter;
  ((Xml *)context)->characters = text_of(name);
  handle(context, refuse_undeclared_entity);
}

static void free_parser(void *context) {
  const Xml *xml = context;
  if (xml->parser) XML_ParserFree(xml->parser);
}

static Xml *create_parser(Lines *lines, XmlHandlers handlers) {
  Xml *xml = allocate_resource(sizeof *xml, free_parser);
  *xml = (Xml){.parser = XML_ParserCreate("UTF-8"), .lines = lines, .handlers = handlers};
  if (!xml->parser) fail(STATUS_RESOURCES, "out of memory");
  XML_SetUserData(xml->parser, xml);
  XML_SetElementHandler(xml->parser, on_open, on_close);
  XML_SetCharacterDataHandler(xml->parser, on_characters);
  XML_SetDefaultHandlerExpand(xml->parser, on_other);
  XML_SetNotStandaloneHandler(xml->parser, on_outside_declarations);
  XML_SetEntityDeclHandler(xml->parser, on_entity);
  XML_SetSkippedEntityHandler(xml->parser, on_unknown_entity);
  return xml;
}

static void parse_pending(Xml *xml, bool is_last) {
  xml->unfinished += xml->pending.count;
  const bool parsed = XML_Parse(xml->parser, xml->pending.at, (int)xml->pending.count, is_last);
  if (xml->failure.status) fail_again(&xml->failure);
  xml->pending.count = 0;
  track_line(xml);
  if (xml->unfinished > MAX_VALUE_BYTES) lines_fail(xml->lines, "the XML tag" PAST_VALUE_LIMIT);
  if (parsed) return;
  const enum XML_Error error = XML_GetErrorCode(xml->parser);
  if (error == XML_ERROR_NO_MEMORY) fail(STATUS_RESOURCES, "out of memory");
  if (error == XML_ERROR_JUNK_AFTER_DOC_ELEMENT)
    lines_fail(xml->lines, "the XML has ended, but more follows; is it a second graph?");
  const bool is_cut = error == XML_ERROR_NO_ELEMENTS || error == XML_ERROR_UNCLOSED_TOKEN ||
                      error == XML_ERROR_PARTIAL_CHAR || error == XML_ERROR_UNCLOSED_CDATA_SECTION;
  if (is_cut) lines_fail(xml->lines, "the XML ends early; is the file truncated?");
  lines_fail(xml->lines, "bad XML at column %lu: %s",
             (unsigned long)XML_GetCurrentColumnNumber(xml->parser) + 1, XML_ErrorString(error));
}

/* Empty if there is no declaration, or it names none. */
static Text declared_encoding(Text start) {
  const char *at = text_find(start, "<?xml"), *tag = text_find(start, "<");
  const char *end = at && at == tag ? text_find((Text){at, start.end}, "?>") : NULL;
  const char *key = end ? text_find((Text){at, end}, "encoding") : NULL;
  if (!key) return text_of("");
  Text name = {key + strlen("encoding"), end};
  while (name.at < end && strchr("=\"' \t\r\n", *name.at)) name.at++;
  name.end = name.at;
  while (name.end < end && *name.end != '"' && *name.end != '\'') name.end++;
  return name;
}

/* An editor that saves a file anew leaves its declaration, so among the Unicode and Western
 * encodings the bytes decide. Returns whether Windows-1252 is to be expected. */
static bool follow_declaration(Lines *lines) {
  static const char *const western[] = {"iso-8859-1", "latin1", "latin-1", "windows-1252",
                                        "cp1252"};
  const Text name = declared_encoding(lines_peek(lines));
  if (text_is_empty(name) || text_starts_with(name, "utf") || text_ends_with(name, "ascii"))
    return false;
  for (size_t i = 0; i < LENGTH(western); i++)
    if (text_is(name, western[i])) return true;
  lines_decode_from(lines, name);
  return false;
}

static void skip_leading_blanks(Xml *xml, Text *block) {
  for (; block->at < block->end && is_space(*block->at); block->at++)
    xml->lines_before += *block->at == '\n';
}

bool xml_read(Lines *lines, XmlHandlers handlers, bool checks_entities) {
  const bool is_western = follow_declaration(lines);
  bool is_legacy = false, has_begun = false;
  Xml *xml = create_parser(lines, handlers);
  xml->checks_entities = checks_entities;
  for (Text block; lines_next_block(lines, &block);) {
    if (!has_begun) skip_leading_blanks(xml, &block);
    has_begun |= !text_is_empty(block);
    while (!text_is_empty(block)) {
      const char *line_end = memchr(block.at, '\n', text_length(block));
      const Text line = {block.at, line_end ? line_end + 1 : block.end};
      is_legacy |= text_append_utf8(&xml->pending, line);
      block.at = line.end;
    }
    /* expat scans an unfinished tag anew at each call, so the calls must grow with it. */
    if (xml->pending.count >= MIN(xml->unfinished, MAX_VALUE_BYTES - xml->unfinished))
      parse_pending(xml, false);
  }
  parse_pending(xml, true);
  RELEASE(xml->text);
  RELEASE(xml->text_starts);
  RELEASE(xml->pending);
  release(xml);
  return is_legacy && !is_western;
}
