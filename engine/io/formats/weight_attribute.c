#include "engine/io/formats/weight_attribute.h"

enum { LISTED_ATTRIBUTES = 32 };

static NameFit fit_of(const char *wanted, Text name) {
  if (!wanted)
    return text_is(name, "weight")  ? FITS_EXACTLY
           : text_is(name, "value") ? FITS_LOOSELY
                                    : FITS_NOT;
  if (!text_is(name, wanted)) return FITS_NOT;
  return text_equals(name, text_of(wanted)) ? FITS_EXACTLY : FITS_LOOSELY;
}

void picker_open(WeightPicker *picker) {
  const Reading *reading = picker->reading;
  if (reading->wants_weights || reading->id_name)
    PUSH(picker->open,
         (WeightOffer){FITS_NOT, reading->lines->at.number, picker->values.count, NO_NAME});
}

void picker_give_id(WeightPicker *picker, Attribute attribute) {
  Reading *reading = picker->reading;
  if (reading->id_name && text_is(attribute.name, reading->id_name))
    picker->open.at[picker->open.count - 1].id = reading_parse_id(reading, attribute.value);
}

static bool has_found_any(const WeightPicker *picker) {
  return picker->counts[FITS_LOOSELY] || picker->counts[FITS_EXACTLY];
}

void picker_give(WeightPicker *picker, Attribute attribute) {
  Reading *reading = picker->reading;
  picker_give_id(picker, attribute);
  if (!reading->wants_weights) {
    reading->has_weights |= !text_is_empty(attribute.value) && fit_of(NULL, attribute.name);
    return;
  }
  WeightOffer *offer = &picker->open.at[picker->open.count - 1];
  const NameFit fit = fit_of(reading->options->weight, attribute.name);
  if (fit && fit >= offer->fit) {
    *offer = (WeightOffer){fit, reading->lines->at.number, offer->start, offer->id};
    picker->values.count = offer->start;
    APPEND(picker->values, attribute.value.at, text_length(attribute.value));
  } else if (!has_found_any(picker) && !text_is_empty(attribute.name) &&
             names_count(&picker->others) < LISTED_ATTRIBUTES) {
    names_add(&picker->others, names_parse(&picker->others, attribute.name, true));
  }
}

void picker_close(WeightPicker *picker) {
  Reading *reading = picker->reading;
  if (!picker->open.count) return;
  const WeightOffer offer = picker->open.at[--picker->open.count];
  if (reading->id_name) reading_name_edge(reading, offer.id);
  if (!reading->wants_weights) return;
  if (!picker->counts[offer.fit]++) picker->first_lines[offer.fit] = offer.line;
  const Text values = text_in(&picker->values);
  reading_weigh_at(reading, offer.line,
                   offer.fit ? (Text){values.at + offer.start, values.end} : text_of("1"));
  picker->values.count = offer.start;
}

/* Cuts off what comes before the next `stop` that is in no quotes or brackets. */
static Text next_item(Text *rest, char stop) {
  const char *start = rest->at, *c = start;
  char quote = 0;
  for (int64_t depth = 0; c < rest->end && (quote || depth || *c != stop); c++) {
    if (quote && *c == '\\' && c + 1 < rest->end)
      c++;
    else if (quote ? *c == quote : *c == '\'' || *c == '"')
      quote = (char)(quote ? 0 : *c);
    else if (!quote)
      depth += (*c == '(' || *c == '[' || *c == '{') - (*c == ')' || *c == ']' || *c == '}');
  }
  rest->at = c + (c < rest->end);
  return text_trim((Text){start, c});
}

/* Without the wrappings of np.float64(2.5), Decimal('2.5') and '2.5'. */
static Text unwrapped(Text item) {
  const char *open = memchr(item.at, '(', text_length(item));
  if (open && is_letter(*item.at) && item.end[-1] == ')') item = (Text){open + 1, item.end - 1};
  if (text_length(item) >= 2 && (*item.at == '\'' || *item.at == '"') && item.end[-1] == *item.at)
    item = (Text){item.at + 1, item.end - 1};
  return item;
}

void picker_take_dictionary(WeightPicker *picker, Text dictionary) {
  picker_open(picker);
  if (is_dictionary(dictionary))
    for (Text rest = {dictionary.at + 1, dictionary.end - 1}; !text_is_empty(rest);) {
      const Text name = unwrapped(next_item(&rest, ':'));
      picker_give(picker, (Attribute){name, unwrapped(next_item(&rest, ','))});
    }
  picker_close(picker);
}

static _Noreturn void refuse_unknown_attribute(const WeightPicker *picker) {
  const char *wanted = picker->reading->options->weight;
  Bytes list = {0};
  for (Node i = 0; i < names_count(&picker->others); i++) {
    if (i) APPEND(list, ", ", 2);
    names_append(&picker->others, names_name(&picker->others, i), &list);
  }
  PUSH(list, '\0');
  lines_fail_at(picker->reading->lines, picker->first_lines[FITS_NOT],
                "no edge has the attribute \"%.60s\"%s%s", wanted ? wanted : "weight\" or \"value",
                *list.at ? "; --weight can be " : ", or any other", list.at);
}

void picker_finish(WeightPicker *picker) {
  const Reading *reading = picker->reading;
  const char *wanted = reading->options->weight;
  const uint64_t *counts = picker->counts, *lines = picker->first_lines;
  const bool has_default = picker->defaults_to_one &&
                           (counts[FITS_EXACTLY] || !counts[FITS_LOOSELY]) &&
                           (!wanted || strcmp(wanted, "weight") == 0);
  if (counts[FITS_NOT] && !has_found_any(picker) && !has_default) refuse_unknown_attribute(picker);
  const NameFit lacking = counts[FITS_NOT] && !has_default ? FITS_NOT : FITS_LOOSELY;
  if (counts[lacking] && (lacking == FITS_NOT || counts[FITS_EXACTLY]))
    lines_fail_at(reading->lines, lines[lacking],
                  "the edge's weight is missing: it has no \"%.60s\"",
                  wanted                 ? wanted
                  : counts[FITS_EXACTLY] ? "weight"
                                         : "value");
  if (counts[FITS_NOT])
    reading_note_at(reading, lines[FITS_NOT],
                    "the edge gives no weight, and so has the format's default of 1 (%" PRIu64
                    " such in all)",
                    counts[FITS_NOT]);
  RELEASE(picker->open);
  RELEASE(picker->values);
  names_release(&picker->others);
}
