/* XML as a stream of elements, by expat. Nothing outside the file is ever fetched. */
#ifndef DYNDIST_XML_H
#define DYNDIST_XML_H

#include "engine/io/lines.h"

typedef struct {
  Text name; /* without a namespace's prefix */
  const char *const *attributes;
} XmlElement;

/* These may fail the attempt. While they run, `lines` has the element's line number. */
typedef struct {
  /* Returns whether the element's text is wanted. */
  bool (*open)(void *context, const XmlElement *element);
  /* `text` is what stands before the element's first child, if that was wanted. */
  void (*close)(void *context, Text text);
  void *context;
} XmlHandlers;

/* Reads the rest of the input, and hands all text on as UTF-8. Returns whether any had to be taken
 * as Windows-1252 against its declaration. Unless it `checks_entities`, one that is not declared
 * may vanish from an attribute. */
bool xml_read(Lines *lines, XmlHandlers handlers, bool checks_entities);

/* Empty if the element lacks it. */
Text xml_attribute(const XmlElement *element, const char *name);

#endif
