#include "jobs/program/commands.h"
#include "jobs/program/output.h"
#include "jobs/program/start/start.h"

#include <stdio.h>
#include <unistd.h>

static volatile sig_atomic_t stop_flag;
static bool is_working;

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

/* The program itself never calls exit(). OpenMP's runtime does, with the code of a wrong answer, if
 * a thread or its memory is refused after all. */
static void correct_exit_code(void) {
  if (!is_working) return;
  fputs(
      "dyndist: OpenMP or MPI ended the run; if threads could not start, give a lower --threads\n",
      stderr);
  _exit(STATUS_RESOURCES);
}

typedef struct {
  const char *name, *first, *second;
  int (*run)(Arguments arguments, Invocation *job);
  bool uses_ranks;
} Command;

/* Null if the words name none. */
static const Command *find_command(char *const *words) {
  static const Command commands[] = {
      {"run", "run", NULL, command_run, true},
      {"curve", "curve", NULL, command_curve, true},
      {"matrix", "matrix", NULL, command_matrix, true},
      {"impact", "impact", NULL, command_impact, true},
      {"info", "info", NULL, command_info, false},
      {"verify", "verify", NULL, command_verify, false},
      {"convert", "convert", NULL, command_convert, false},
      {"status", "status", NULL, command_status, false},
      {"generate graph", "generate", "graph", command_generate_graph, false},
      {"generate ops", "generate", "ops", command_generate_ops, false}};
  for (const Command *command = commands; *words && command < commands + LENGTH(commands);
       command++)
    if (strcmp(*words, command->first) == 0 &&
        (!command->second || (words[1] && strcmp(words[1], command->second) == 0)))
      return command;
  return NULL;
}

typedef struct {
  char *const *words;
  Invocation job;
  int code;
} CommandCall;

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
  CommandCall *call = context;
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
  const Command *command = find_command(words);
  if (command) {
    call->code =
        command->run((Arguments){command->name, words + (command->second ? 2 : 1)}, &call->job);
    return;
  }
  if (strcmp(*words, "generate") == 0)
    fail(STATUS_INVALID, "generate makes a \"graph\" or \"ops\"; see dyndist generate --help");
  fail(STATUS_INVALID, "unknown command \"%s\"; see dyndist --help", *words);
}

static int coordinate(char *const *words, Invocation job) {
  CommandCall call = {words, job, 0};
  Failure failure = {STATUS_RESOURCES, "out of memory"};
  Heap *heap = heap_create();
  if (!heap || !attempt(heap, dispatch, &call, &failure)) {
    progress_clear(&call.job.progress);
    fprintf(stderr, "dyndist: %s\n", failure.message);
    call.code = (int)failure.status;
  }
  heap_destroy(heap);
  if (!call.job.ranks_called) launch_agree(&job.launch, false);
  return call.code;
}

/* Rank 0 reports every failure and gives the exit code, which launchers pass on. */
static void serve(const Invocation *job) {
  dyndist_oracle *oracle = NULL;
  if (!job->launch.uses_mpi || !launch_agree(&job->launch, true) ||
      launch_open(&job->launch, NULL, NULL, &oracle, NULL))
    return;
  dyndist_watch_flag(oracle, job->stop_flag);
  dyndist_destroy(oracle); /* which serves until rank 0 lets go */
}

static Intent intent_of(char *const *words) {
  const Command *command = find_command(words);
  if (!command || asks_for(words, "--version", "-V") || asks_for(words, "--help", "-h"))
    return (Intent){.is_quiet = true};
  return (Intent){command->uses_ranks, asks_for(words, "--quiet", "--quiet")};
}

int main(int argc, char **argv) {
  handle_signals();
  const Launch launch = start_command(intent_of(argv + (argc > 0)), &argc, &argv);
  const Invocation job = {.launch = launch, .stop_flag = &stop_flag};
  is_working = !launch.is_simulated && atexit(correct_exit_code) == 0;
  int code = 0;
  if (launch.problem) {
    if (launch.reports_problem) fprintf(stderr, "dyndist: %s\n", launch.problem);
    code = launch.reports_problem ? STATUS_INVALID : 0;
  } else if (launch.rank == 0) {
    code = coordinate(argv + (argc > 0), job);
  } else {
    serve(&job);
  }
  is_working = false;
  launch_end(&launch, code, stop_flag);
  return code;
}
