#include "jobs/program/commands.h"
#include "jobs/program/output.h"

#include <stdio.h>

static volatile sig_atomic_t stop_flag;

static void request_stop(int signal_number) {
  (void)signal_number;
  stop_flag = 1;
}

/* A closed pipe or a file size limit must show as a failed write, not kill without a word. */
static void handle_signals(void) {
  sigaction(SIGUSR1, &(struct sigaction){.sa_handler = request_stop, .sa_flags = SA_RESTART}, NULL);
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
}

typedef struct {
  char *const *words;
  Job job;
  int code;
} Invocation;

static bool asks_for(char *const *words, const char *long_form, const char *short_form) {
  for (; *words && strcmp(*words, "--") != 0; words++)
    if (strcmp(*words, long_form) == 0 || strcmp(*words, short_form) == 0) return true;
  return false;
}

static void print(const char *text) {
  Output *output = output_open(NULL);
  output_printf(output, "%s", text);
  output_close(output);
}

static void dispatch(void *context) {
  static const struct {
    const char *name, *first, *second;
    int (*run)(Arguments arguments, Job *job);
  } commands[] = {{"run", "run", NULL, command_run},
                  {"info", "info", NULL, command_info},
                  {"verify", "verify", NULL, command_verify},
                  {"convert", "convert", NULL, command_convert},
                  {"generate graph", "generate", "graph", command_generate_graph},
                  {"generate ops", "generate", "ops", command_generate_ops}};
  Invocation *call = context;
  char *const *words = call->words;
  if (!*words) fail(STATUS_INVALID, "no command given; see dyndist --help");
  if (asks_for(words, "--version", "-V")) {
    print("dyndist " DYNDIST_VERSION "\n");
    return;
  }
  if (strcmp(*words, "help") == 0 || asks_for(words, "--help", "-h")) {
    print(help_text(words[strcmp(*words, "help") == 0]));
    return;
  }
  for (size_t i = 0; i < LENGTH(commands); i++) {
    const char *second = commands[i].second;
    if (strcmp(*words, commands[i].first) != 0 ||
        (second && (!words[1] || strcmp(words[1], second) != 0)))
      continue;
    call->code =
        commands[i].run((Arguments){commands[i].name, words + (second ? 2 : 1)}, &call->job);
    return;
  }
  if (strcmp(*words, "generate") == 0)
    fail(STATUS_INVALID, "generate makes a \"graph\" or \"ops\"; see dyndist generate --help");
  fail(STATUS_INVALID, "unknown command \"%s\"; see dyndist --help", *words);
}

static int coordinate(char *const *words, Job job) {
  Invocation call = {words, job, 0};
  Failure failure = {STATUS_RESOURCES, "out of memory"};
  Heap *heap = heap_create();
  if (!heap || !attempt(heap, dispatch, &call, &failure)) {
    fprintf(stderr, "dyndist: %s\n", failure.message);
    call.code = (int)failure.status;
  }
  heap_destroy(heap);
  if (!call.job.ranks_called) launch_agree(&job.launch, false);
  return call.code;
}

/* Rank 0 reports every failure and gives the exit code, which launchers pass on. */
static void serve(const Job *job) {
  dyndist_oracle *oracle = NULL;
  if (!launch_agree(&job->launch, true) || launch_open(&job->launch, NULL, NULL, &oracle, NULL))
    return;
  dyndist_watch_flag(oracle, job->stop_flag);
  dyndist_destroy(oracle); /* which serves until rank 0 lets go */
}

int main(int argc, char **argv) {
  handle_signals();
  const Job job = {.launch = launch_begin(&argc, &argv), .stop_flag = &stop_flag};
  int code = 0;
  if (job.launch.problem) {
    if (job.launch.rank == 0) fprintf(stderr, "dyndist: %s\n", job.launch.problem);
    code = job.launch.rank == 0 ? STATUS_INVALID : 0;
  } else if (job.launch.rank == 0) {
    code = coordinate(argv + (argc > 0), job);
  } else {
    serve(&job);
  }
  launch_end(&job.launch);
  return code;
}
