/* Open MPI takes a quarter of a second to load its PSM drivers, and then drops them unless their
 * device files exist. Where those are missing, excluding the drivers changes nothing else. But a
 * variable overrides Open MPI's files, so the exclusions there must be repeated; whenever the
 * settings are not plain, they are left alone. */
#include "comm/launch/launch.h"

#include "engine/base/vector.h"

#include <errno.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>

enum { LIST_SIZE = 256 };

extern char **environ;

static bool has_devices(const char *root) {
  static const char *const devices[] = {"ipath*", "hfi1*"};
  bool has_any = false;
  for (size_t i = 0; i < LENGTH(devices); i++) {
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "%s/dev/%s", root, devices[i]);
    glob_t found = {0};
    has_any |= glob(pattern, 0, NULL, &found) != GLOB_NOMATCH;
    globfree(&found);
  }
  return has_any;
}

/* These choose drivers, name other files of settings, or move the site's folder. */
static bool environment_has_a_say(void) {
  static const char *const prefixes[] = {"OMPI_MCA_mtl", "OMPI_MCA_mca_",
                                         "OPAL_PREFIX=", "OPAL_SYSCONFDIR=", "OPAL_DESTDIR="};
  for (char **entry = environ; *entry; entry++)
    for (size_t i = 0; i < LENGTH(prefixes); i++)
      if (strncmp(*entry, prefixes[i], strlen(prefixes[i])) == 0) return true;
  return false;
}

/* Takes the list of a line "mtl = ^list". False if the file is unreadable, says anything else of
 * the drivers, or names further files; or if there is a list already. */
static bool read_exclusions(const char *folder, const char *name, bool may_be_missing,
                            char list[LIST_SIZE]) {
  char path[PATH_MAX];
  snprintf(path, sizeof path, "%s/%s", folder, name);
  FILE *file = fopen(path, "re");
  if (!file) return may_be_missing && errno == ENOENT;
  bool is_plain = true;
  for (char line[PATH_MAX], extra; is_plain && fgets(line, sizeof line, file);) {
    line[strcspn(line, "#")] = '\0';
    if (strstr(line, "mtl") || strstr(line, "_file"))
      is_plain = !*list && sscanf(line, " mtl = ^%255[a-z0-9_,] %c", list, &extra) == 1;
  }
  fclose(file);
  return is_plain;
}

void launch_skip_absent_drivers(const char *root, const char *site_folder) {
  const char *home = getenv("HOME");
  char list[LIST_SIZE] = "", unused[LIST_SIZE] = "taken", value[2 * LIST_SIZE];
  if (!home || environment_has_a_say() || has_devices(root) ||
      !read_exclusions(site_folder, "openmpi-mca-params.conf", false, list) ||
      !read_exclusions(home, ".openmpi/mca-params.conf", true, list) ||
      !read_exclusions(site_folder, "openmpi-mca-params-override.conf", true, unused))
    return;
  snprintf(value, sizeof value, "^psm,psm2%s%s", *list ? "," : "", list);
  setenv("OMPI_MCA_mtl", value, 0);
}
