#include "jobs/program/output.h"

#include "engine/io/decimal.h"
#include "jobs/program/claim.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FLUSH_BYTES = 1 << 16 };

static bool is_standard(const char *path) { return !path || strcmp(path, "-") == 0; }

static void close_quietly(void *context) {
  const Output *output = context;
  if (output->descriptor > STDERR_FILENO) close(output->descriptor);
}

Output *output_open_intact(const char *path) {
  Output *output = allocate_resource(sizeof *output, close_quietly);
  *output = (Output){.path = "standard output", .descriptor = STDOUT_FILENO};
  if (is_standard(path)) return output;
  output->path = path;
  output->descriptor = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  struct stat status;
  if (output->descriptor < 0 || fstat(output->descriptor, &status) != 0)
    fail_errno(STATUS_RESOURCES, path, "write");
  output->is_regular = S_ISREG(status.st_mode);
  return output;
}

void output_truncate(Output *output, uint64_t size) {
  if (output->is_regular && (ftruncate(output->descriptor, (off_t)size) != 0 ||
                             lseek(output->descriptor, (off_t)size, SEEK_SET) < 0))
    fail_errno(STATUS_RESOURCES, output->path, "write");
}

Output *output_open(const char *path) {
  Output *output = output_open_intact(path);
  if (output->is_regular) claim_descriptor(output->descriptor, path);
  output_truncate(output, 0);
  return output;
}

static void write_all(const Output *output, Text text) {
  while (!text_is_empty(text)) {
    const ssize_t count = write(output->descriptor, text.at, text_length(text));
    if (count >= 0)
      text.at += count;
    else if (errno == EAGAIN)
      poll(&(struct pollfd){.fd = output->descriptor, .events = POLLOUT}, 1, -1);
    else if (errno != EINTR)
      fail_errno(STATUS_RESOURCES, output->path, "write");
  }
}

void output_flush(Output *output) {
  write_all(output, text_in(&output->pending));
  output->pending.count = 0;
}

void output_write(Output *output, Text text) {
  output_flush(output);
  write_all(output, text);
}

void output_printf(Output *output, const char *format, ...) {
  Bytes *pending = &output->pending;
  va_list arguments;
  va_start(arguments, format);
  const size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  RESERVE(*pending, pending->count + length + 1);
  va_start(arguments, format);
  vsnprintf(pending->at + pending->count, length + 1, format, arguments);
  va_end(arguments);
  pending->count += length;
  if (pending->count >= FLUSH_BYTES) output_flush(output);
}

void output_pair(Output *output, char letter, const Names *names, Name u, Name v) {
  output_edge(output, letter, names, u, v, NO_WEIGHT, 0);
}

void output_edge(Output *output, char letter, const Names *names, Name u, Name v, Weight weight,
                 uint32_t decimals) {
  Bytes *pending = &output->pending;
  if (letter) {
    PUSH(*pending, letter);
    PUSH(*pending, ' ');
  }
  names_append(names, u, pending);
  PUSH(*pending, ' ');
  names_append(names, v, pending);
  if (weight != NO_WEIGHT) {
    PUSH(*pending, ' ');
    append_decimal(pending, weight, decimals);
  }
  PUSH(*pending, '\n');
  if (pending->count >= FLUSH_BYTES) output_flush(output);
}

void output_sync(Output *output) {
  output_flush(output);
  if (output->is_regular && fsync(output->descriptor) != 0)
    fail_errno(STATUS_RESOURCES, output->path, "write");
}

/* Network file systems may report a full disk only here. */
void output_close(Output *output) {
  output_flush(output);
  const int descriptor = output->descriptor;
  output->descriptor = -1;
  if (descriptor > STDERR_FILENO && close(descriptor) != 0)
    fail_errno(STATUS_RESOURCES, output->path, "write");
  RELEASE(output->pending);
  release(output);
}

void print_note(void *quiet, const char *text) {
  if (!*(const bool *)quiet) fprintf(stderr, "dyndist: note: %s\n", text);
}

/* A file that does not exist yet is known by its folder and its name there. */
typedef struct {
  struct stat status;
  const char *new_name;
  bool is_known;
} Identity;

static Identity identify(const char *path, int standard_descriptor) {
  Identity identity = {.new_name = ""};
  if (!path) return identity;
  if ((is_standard(path) ? fstat(standard_descriptor, &identity.status)
                         : stat(path, &identity.status)) == 0) {
    identity.is_known = S_ISREG(identity.status.st_mode);
    return identity;
  }
  char folder[PATH_MAX];
  snprintf(folder, sizeof folder, "%s", path);
  const char *slash = strrchr(path, '/');
  identity.new_name = slash ? slash + 1 : path;
  identity.is_known = stat(dirname(folder), &identity.status) == 0;
  return identity;
}

static void require_different(NamedFile output, NamedFile other, int other_descriptor) {
  const Identity a = identify(output.path, STDOUT_FILENO),
                 b = identify(other.path, other_descriptor);
  if (a.is_known && b.is_known && a.status.st_dev == b.status.st_dev &&
      a.status.st_ino == b.status.st_ino && strcmp(a.new_name, b.new_name) == 0)
    fail(STATUS_INVALID, "%s: is the same file as %s, and %s would overwrite it",
         is_standard(output.path) ? other.path : output.path, other.role, output.role);
}

void require_distinct_files(const NamedFile *inputs, size_t input_count, const NamedFile *outputs,
                            size_t output_count) {
  for (size_t i = 0; i < input_count; i++)
    for (size_t k = 0; k < i; k++)
      if (inputs[i].path && inputs[k].path && is_standard(inputs[i].path) &&
          is_standard(inputs[k].path))
        fail(STATUS_INVALID, "%s and %s cannot both be standard input", inputs[k].role,
             inputs[i].role);
  for (size_t i = 0; i < output_count; i++) {
    for (size_t k = 0; k < input_count; k++) require_different(outputs[i], inputs[k], STDIN_FILENO);
    for (size_t k = 0; k < i; k++) {
      if (outputs[i].path && outputs[k].path && is_standard(outputs[i].path) &&
          is_standard(outputs[k].path))
        fail(STATUS_INVALID, "%s and %s cannot both be standard output", outputs[k].role,
             outputs[i].role);
      require_different(outputs[i], outputs[k], STDOUT_FILENO);
    }
  }
}
