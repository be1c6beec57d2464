#include "engine/base/cgroup.h"

#include "engine/base/vector.h"

#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>

/* Version 1 writes "no limit" as a number near 2^63. */
#define UNLIMITED 0x1p62

static FILE *open_in(const char *folder, const char *name) {
  char path[PATH_MAX];
  return snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX ? fopen(path, "re") : NULL;
}

/* The file's word at `position` as a whole number; 0 if it is missing, "max" or -1. */
static double number_in(const char *folder, const char *name, int position) {
  FILE *file = open_in(folder, name);
  if (!file) return 0;
  char word[32] = "";
  for (int i = 0; i <= position; i++)
    if (fscanf(file, "%31s", word) != 1) *word = '\0';
  fclose(file);
  return *word == '-' ? 0 : (double)strtoull(word, NULL, 10);
}

static double cpus_of(double quota, double period) { return period > 0 ? quota / period : 0; }

/* A folder has the files of its own version and controllers only, so all may be tried. */
static void visit_folder(const char *folder, LimitVisitor visit, void *context) {
  struct stat status;
  if (stat(folder, &status) != 0) return;
  const struct {
    Resource resource;
    double amount;
  } found[] = {
      {RESOURCE_BYTES, number_in(folder, "memory.max", 0)},
      {RESOURCE_BYTES, number_in(folder, "memory.high", 0)},
      {RESOURCE_BYTES, number_in(folder, "memory.limit_in_bytes", 0)},
      {RESOURCE_CPUS, cpus_of(number_in(folder, "cpu.max", 0), number_in(folder, "cpu.max", 1))},
      {RESOURCE_CPUS, cpus_of(number_in(folder, "cpu.cfs_quota_us", 0),
                              number_in(folder, "cpu.cfs_period_us", 0))}};
  for (size_t i = 0; i < LENGTH(found); i++)
    if (found[i].amount > 0 && found[i].amount < UNLIMITED)
      visit(context, (Limit){found[i].resource, found[i].amount, status.st_dev, status.st_ino});
}

/* A container may have its own group mounted as the top, so missing folders are passed over. */
static void visit_lineage(const char *root, const char *controller, char *group, LimitVisitor visit,
                          void *context) {
  for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
    *end = '\0';
    char folder[PATH_MAX];
    if (snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s", root, controller, group) <
        PATH_MAX)
      visit_folder(folder, visit, context);
  }
}

static bool lists(const char *list, const char *item) {
  for (size_t length; *list; list += length + (list[length] == ',')) {
    length = strcspn(list, ",");
    if (length == strlen(item) && strncmp(list, item, length) == 0) return true;
  }
  return false;
}

/* Each line is "number:controllers:group", with no controllers in version 2. */
void cgroup_visit_limits(const char *root, LimitVisitor visit, void *context) {
  FILE *groups = open_in(root, "proc/self/cgroup");
  if (!groups) return;
  for (char line[PATH_MAX]; fgets(line, sizeof line, groups);) {
    line[strcspn(line, "\n")] = '\0';
    char *controllers = strchr(line, ':');
    char *group = controllers ? strchr(++controllers, ':') : NULL;
    if (!group) continue;
    *group++ = '\0';
    if (!*controllers)
      visit_lineage(root, "", group, visit, context);
    else if (lists(controllers, "memory"))
      visit_lineage(root, "memory", group, visit, context);
    else if (lists(controllers, "cpu"))
      visit_lineage(root, "cpu", group, visit, context);
  }
  fclose(groups);
}
