#include "comm/reading/namer.h"

static Name look_up(void *oracle, Text text, bool create) {
  dyndist_node node;
  if (text_to_number(text, &node) && *text.at != '0' && node < LABEL_BIT) return node;
  dyndist_error error;
  const dyndist_status status =
      dyndist_node_lookup(oracle, text.at, text_length(text), create, &node, &error);
  if (status) fail((Status)status, "%s", error.message);
  return node;
}

static bool is_node(const void *oracle, Name name) { return dyndist_has_node(oracle, name); }

Namer namer_of_oracle(dyndist_oracle *oracle) { return (Namer){look_up, is_node, oracle}; }
