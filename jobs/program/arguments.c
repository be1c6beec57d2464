#include "jobs/program/arguments.h"

#include "engine/io/decimal.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>

const char *const algorithm_names[] = {"deterministic", "randomized", "emulator", "emulator-2x",
                                       "phased",        "exact",      "auto",     NULL};

const char *const tree_regimes[] = {"lazy", "eager", NULL};

size_t arguments_choice(const char *what, const char *word, const char *const *choices) {
  char list[MESSAGE_SIZE / 2] = "";
  for (size_t i = 0; choices[i]; i++) {
    if (strcmp(word, choices[i]) == 0) return i;
    const size_t used = strlen(list);
    snprintf(list + used, sizeof list - used, "%s%s",
             !i               ? ""
             : choices[i + 1] ? ", "
                              : " or ",
             choices[i]);
  }
  fail(STATUS_INVALID, "%s is %s, not \"%s\"", what, list, word);
}

static _Noreturn void refuse(const Option *option, const char *wanted, const char *word) {
  fail(STATUS_INVALID, "%s takes %s, not \"%s\"", option->name, wanted, word);
}

static uint64_t parse_count(const Option *option, const char *word, uint64_t least) {
  uint64_t count;
  if (!text_to_number(text_of(word), &count) || count < least)
    refuse(option, least ? "a whole number from 1 up" : "a whole number", word);
  return count;
}

/* NaN unless the word begins with a finite decimal number. */
static double leading_real(const char *word, const char **rest) {
  char *end;
  const double value = strtod(word, &end);
  *rest = end;
  return (is_digit(*word) || *word == '.') && end != word && isfinite(value) ? value : (double)NAN;
}

static double parse_real(const char *word) {
  const char *rest;
  const double value = leading_real(word, &rest);
  return *rest ? (double)NAN : value;
}

static uint64_t parse_size(const Option *option, const char *word) {
  static const char units[] = "KMGT";
  const char *rest;
  double bytes = leading_real(word, &rest);
  const char *unit = *rest ? strchr(units, toupper((unsigned char)*rest)) : NULL;
  if (unit) {
    bytes = ldexp(bytes, 10 * (int)(unit - units + 1));
    rest += 1 + (rest[1] == 'i');
  }
  if (!(bytes >= 1 && bytes < 0x1p63) || (*rest && !text_is(text_of(rest), "b")))
    refuse(option, "a size such as 512M or 8G", word);
  return (uint64_t)bytes;
}

static void store(const Option *option, const char *word) {
  const double real = parse_real(word);
  switch (option->kind) {
  case VALUE_FLAG: refuse(option, "no value", word);
  case VALUE_TEXT:
    if (!*word) refuse(option, "a value", word);
    *(const char **)option->value = word;
    break;
  case VALUE_COUNT: *(uint64_t *)option->value = parse_count(option, word, 0); break;
  case VALUE_OR_ONE:
  case VALUE_POSITIVE: *(uint64_t *)option->value = parse_count(option, word, 1); break;
  case VALUE_SIZE: *(uint64_t *)option->value = parse_size(option, word); break;
  case VALUE_REAL:
    if (!(real >= 0)) refuse(option, "a number from 0 up", word);
    *(double *)option->value = real;
    break;
  case VALUE_EPSILON:
    if (!(real > 0 && real <= 1)) refuse(option, "a number above 0 and at most 1", word);
    *(double *)option->value = real;
    break;
  case VALUE_THREADS:
    if (parse_count(option, word, 1) > DYNDIST_MAX_THREADS) refuse(option, "at most 4096", word);
    *(uint32_t *)option->value = (uint32_t)real;
    break;
  case VALUE_DECIMALS:
    if (parse_count(option, word, 0) > MAX_DECIMALS) refuse(option, "at most 18", word);
    *(int32_t *)option->value = (int32_t)real;
    break;
  case VALUE_ALGORITHM:
    *(dyndist_algorithm *)option->value =
        (dyndist_algorithm)arguments_choice(option->name, word, algorithm_names);
    break;
  }
}

/* Returns how many further words it used. */
static size_t take_option(Arguments arguments, const Option *options, char *const *word) {
  const char *given = strcmp(*word, "--output") == 0 ? "-o" : *word;
  const size_t length = strcspn(given, "=");
  const Option *option = options;
  while (option->name && (strncmp(option->name, given, length) != 0 || option->name[length]))
    option++;
  if (!option->name)
    fail(STATUS_INVALID, "unknown option %s; see dyndist %s --help", given, arguments.command);
  if (given[length]) {
    store(option, given + length + 1);
    return 0;
  }
  if (option->kind == VALUE_FLAG) {
    *(bool *)option->value = true;
    return 0;
  }
  if (option->kind == VALUE_OR_ONE && !(word[1] && !isnan(parse_real(word[1])))) {
    store(option, "1");
    return 0;
  }
  if (!word[1] || strncmp(word[1], "--", 2) == 0)
    fail(STATUS_INVALID, "%s needs a value", option->name);
  store(option, word[1]);
  return 1;
}

void arguments_parse(Arguments arguments, const Option *options, const char *operand_names,
                     const char **operands) {
  size_t wanted = 0, needed = 0, count = 0;
  for (Text rest = text_of(operand_names), name; !text_is_empty(name = text_next_word(&rest));
       wanted++)
    needed += *name.at != '[';
  bool only_operands = false;
  for (char *const *word = arguments.words; *word; word++) {
    if (!only_operands && strcmp(*word, "--") == 0)
      only_operands = true;
    else if (!only_operands && **word == '-' && (*word)[1])
      word += take_option(arguments, options, word);
    else if (count++ < wanted)
      operands[count - 1] = *word;
  }
  if (count < needed || count > wanted)
    fail(STATUS_INVALID, "usage: dyndist %s %s [options]; see dyndist %s --help", arguments.command,
         operand_names, arguments.command);
}
