/* The tables by which a file's format, header and columns are guessed. Each ends with a null row.
 */
#ifndef DYNDIST_GUESSES_H
#define DYNDIST_GUESSES_H

typedef struct {
  const char *sign, *name;
} UnreadFormat;

#define UNREAD_REFUSAL "this is %s, which is not read; export an edge list, GraphML or GEXF"

extern const UnreadFormat unread_xml_roots[];

#endif
