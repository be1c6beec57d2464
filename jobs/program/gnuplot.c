#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for memfd_create */
#endif

#include "jobs/program/gnuplot.h"

#include "engine/io/text.h"

#include <errno.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STREAMS = 3, CHUNK_BYTES = 1 << 16 };

/* Its standard streams are files in memory, so that neither side can wait for the other. */
typedef struct {
  int descriptors[STREAMS];
  int count;
} Streams;

static void close_streams(void *context) {
  const Streams *streams = context;
  for (int i = 0; i < streams->count; i++) close(streams->descriptors[i]);
}

static Streams *open_streams(const Bytes *script, const char *path) {
  Streams *streams = allocate_resource(sizeof *streams, close_streams);
  for (; streams->count < STREAMS; streams->count++)
    if ((streams->descriptors[streams->count] = memfd_create("gnuplot", MFD_CLOEXEC)) < 0)
      fail_errno(STATUS_RESOURCES, path, "draw");
  for (size_t done = 0; done < script->count;) {
    const ssize_t count =
        pwrite(streams->descriptors[0], script->at + done, script->count - done, (off_t)done);
    if (count < 0) fail_errno(STATUS_RESOURCES, path, "draw");
    done += (size_t)count;
  }
  return streams;
}

static void read_stream(int descriptor, Bytes *bytes, const char *path) {
  for (off_t done = 0;;) {
    RESERVE(*bytes, bytes->count + CHUNK_BYTES);
    const ssize_t count = pread(descriptor, bytes->at + bytes->count, CHUNK_BYTES, done);
    if (count < 0) fail_errno(STATUS_RESOURCES, path, "draw");
    if (!count) return;
    bytes->count += (size_t)count;
    done += count;
  }
}

/* Returns 0 or an errno. */
static int spawn(const Streams *streams, pid_t *child) {
  char program[] = "gnuplot", option[] = "--default-settings";
  posix_spawn_file_actions_t actions;
  int error = posix_spawn_file_actions_init(&actions);
  if (error) return error;
  for (int i = 0; i < STREAMS && !error; i++)
    error = posix_spawn_file_actions_adddup2(&actions, streams->descriptors[i], i);
  if (!error)
    error =
        posix_spawnp(child, program, &actions, NULL, (char *[]){program, option, NULL}, environ);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

static _Noreturn void fail_with_complaint(const Streams *streams, const char *path, Status status) {
  Bytes complaint = {0};
  read_stream(streams->descriptors[STDERR_FILENO], &complaint, path);
  while (complaint.count && complaint.at[complaint.count - 1] == '\n') complaint.count--;
  PUSH(complaint, '\0');
  const char *line = strrchr(complaint.at, '\n');
  line = line ? line + 1 : complaint.at;
  fail(status, "%s: gnuplot could not draw it%s%s", path, *line ? ": " : "",
       line + strspn(line, " "));
}

/* Appends to `picture` what the script draws on standard output. */
static void run(const Bytes *script, Bytes *picture, const char *path, Status status) {
  Streams *streams = open_streams(script, path);
  pid_t child = 0;
  const int error = spawn(streams, &child);
  if (error)
    fail(status, "--plot needs gnuplot (Debian's gnuplot-nox), which cannot be run: %s",
         strerror(error));
  int outcome = 0;
  while (waitpid(child, &outcome, 0) < 0 && errno == EINTR) continue;
  const size_t before = picture->count;
  read_stream(streams->descriptors[STDOUT_FILENO], picture, path);
  if (outcome || picture->count == before) fail_with_complaint(streams, path, status);
  release(streams);
}

void gnuplot_append_text(Bytes *script, const char *text) {
  Bytes clean = {0};
  text_append_utf8(&clean, text_of(text));
  PUSH(clean, '\0');
  make_printable(clean.at);
  /* gnuplot would copy this into an SVG file as it is, which XML forbids. */
  for (char *end; (end = strstr(clean.at, "]]>"));) end[2] = '?';
  PUSH(*script, '"');
  for (const char *c = clean.at; *c; c++) {
    char escape[8];
    APPEND(*script, escape, (size_t)snprintf(escape, sizeof escape, "\\%03o", (unsigned char)*c));
  }
  PUSH(*script, '"');
  RELEASE(clean);
}

void gnuplot_append_name(Bytes *script, const char *path) {
  enum { LONGEST_NAME = 72 };
  const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
  while (strlen(name) > LONGEST_NAME || ((unsigned char)*name & 0xc0) == 0x80) name++;
  gnuplot_append_text(script, strcmp(path, "-") == 0 ? "standard input" : name);
}

void gnuplot_add(Bytes *script, const char *format, ...) {
  char line[512];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  APPEND(*script, line, strlen(line));
}

Bytes gnuplot_begin(const char *path, int width, int height) {
  const char *suffix = strrchr(path, '.');
  const bool is_svg = suffix && strcasecmp(suffix, ".svg") == 0;
  if (!is_svg && !(suffix && strcasecmp(suffix, ".png") == 0))
    fail(STATUS_INVALID, "--plot takes a file whose name ends in .svg or .png, not \"%s\"", path);
  Bytes script = {0};
  gnuplot_add(
      &script,
      "set encoding utf8\nset terminal %s size %d,%d rounded noenhanced background 'white'\n",
      is_svg ? "svg font 'sans-serif,14'" : "pngcairo font 'sans,11'", width, height);
  return script;
}

void gnuplot_require(const char *path) {
  enum { SIDE = 200 };
  Bytes script = gnuplot_begin(path, SIDE, SIDE), picture = {0};
  gnuplot_add(&script, "plot x\n");
  run(&script, &picture, path, STATUS_INVALID);
  RELEASE(script);
  RELEASE(picture);
}

void gnuplot_draw(Bytes *script, Output *output) {
  run(script, &output->pending, output->path, STATUS_RESOURCES);
  RELEASE(*script);
  output_truncate(output, 0);
}
