/* What the program asks of Open MPI, given the settings of a site and of a user. */
#include "comm/launch/launch.h"
#include "tests/support/shell.h"

#include "tests/support/testing.h"

#define SITE " >>site/openmpi-mca-params.conf"
#define USER " >>home/.openmpi/mca-params.conf"

/* The drivers' variable after `script` has changed an empty set-up; "" if it is not set. */
static const char *drivers_after(const char *script) {
  shell_ok("rm -rf site home dev; mkdir -p site home/.openmpi dev; echo '# mtl = psm'" SITE "; %s",
           script);
  setenv("HOME", "home", 1);
  launch_skip_absent_drivers(".", "site");
  const char *value = getenv("OMPI_MCA_mtl"), *copy = copy_text(value ? value : "");
  unsetenv("OMPI_MCA_mtl");
  return copy;
}

static void only_drivers_that_cannot_work_are_added_to_the_exclusions(void) {
  assert_string_equal(drivers_after("echo 'pml = ucx'" SITE), "^psm,psm2");
  assert_string_equal(drivers_after("echo 'mtl = ^ofi'" SITE), "^psm,psm2,ofi");
  assert_string_equal(drivers_after("echo 'mtl=^ofi,portals4 # slow'" USER),
                      "^psm,psm2,ofi,portals4");
}

static void any_other_choice_is_left_alone(void) {
  static const char *const scripts[] = {"echo 'mtl = psm2'" SITE,
                                        "echo 'mtl = ofi'" USER,
                                        "echo '--mca mtl ofi'" USER,
                                        "echo 'mtl = ^ofi, portals4'" SITE,
                                        "echo 'mtl = ^ofi'" SITE "; echo 'mtl = ^psm'" USER,
                                        "echo 'mca_base_param_file_prefix = more'" SITE,
                                        "echo 'mtl = ^ofi' >site/openmpi-mca-params-override.conf",
                                        "rm site/*",
                                        "touch dev/hfi1_0",
                                        "touch dev/ipath"};
  for (size_t i = 0; i < LENGTH(scripts); i++) assert_string_equal(drivers_after(scripts[i]), "");
  setenv("OMPI_MCA_mtl", "psm", 1);
  assert_string_equal(drivers_after(""), "psm");
  setenv("OMPI_MCA_mca_base_param_files", "elsewhere", 1);
  assert_string_equal(drivers_after(""), "");
}

int main(void) {
  clearenv();
  setenv("PATH", "/usr/bin:/bin", 1);
  const struct CMUnitTest tests[] = {
      TEST(only_drivers_that_cannot_work_are_added_to_the_exclusions),
      TEST(any_other_choice_is_left_alone)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
