/* Character entities, as GML and Pajek borrow them from HTML. */
#ifndef DYNDIST_ENTITIES_H
#define DYNDIST_ENTITIES_H

#include "engine/io/text.h"

/* Replaces such as &amp;, &uuml;, &#252; and &#xfc; by UTF-8, and \" by a quote, in place. Any
 * other & stands. */
Text decode_entities(Bytes *text);

#endif
