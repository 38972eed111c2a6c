#include "common/cores.h"

#include "common/c_locale.h"
#include "common/file.h"
#include "common/memory.h"
#include "common/text.h"

#include <math.h>
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The number at this index of a file's first line. 0 if there is none, as for "max". */
static double read_number(const char *folder, const char *name, size_t index) {
    char *path = string_format("%s/%s", folder, name), line[64] = "", *rest = line;
    FILE *file = fopen(path, "r");
    free(path);
    if (!file) return 0;
    const bool found = fgets(line, sizeof line, file) != NULL;
    fclose(file);
    double number = 0;
    for (size_t i = 0; found && i <= index; i++) number = c_strtod(rest, &rest);
    return number;
}

static size_t quota_of_folder(const char *folder, bool version_2) {
    const double time = read_number(folder, version_2 ? "cpu.max" : "cpu.cfs_quota_us", 0);
    const double period =
        version_2 ? read_number(folder, "cpu.max", 1) : read_number(folder, "cpu.cfs_period_us", 0);
    return time > 0 && period > 0 ? (size_t)ceil(time / period) : SIZE_MAX;
}

/* A container may be told the host's name for its group, and yet have that group mounted at the
 * top. Walking up the path finds it there, and the limits of parents too. Overwrites `group`. */
static size_t quota_of_group(const char *root, const char *controllers, char *group) {
    size_t quota = SIZE_MAX;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        char *folder = string_format("%s/sys/fs/cgroup/%s%s", root, controllers, group);
        quota = size_min(quota, quota_of_folder(folder, !*controllers));
        free(folder);
    }
    return quota;
}

/* Each line is ID:CONTROLLERS:GROUP, and that of version 2 names no controllers. */
size_t cores_quota(const char *root) {
    char *path = string_format("%s/proc/self/cgroup", root), *line = NULL;
    FILE *file = fopen(path, "r");
    free(path);
    size_t quota = SIZE_MAX;
    if (!file) return quota;
    Cleanup closing;
    memory_push_cleanup(&closing, file_release, file);
    for (size_t capacity = 0; getline(&line, &capacity, file) > 0;) {
        char *group = string_trim(line);
        string_next_field(&group, ":");
        const char *controllers = string_next_field(&group, ":");
        if (!group) continue;
        if (strstr(controllers, "cpu,") || string_ends_with(controllers, "cpu"))
            quota = size_min(quota, quota_of_group(root, "cpu", group));
        else if (!*controllers)
            quota = size_min(quota, quota_of_group(root, "", group));
    }
    memory_pop_cleanup(&closing);
    free(line);
    fclose(file);
    return quota;
}

Cores cores_find(void) {
    const size_t affinity = (size_t)omp_get_num_procs();
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    return (Cores){online > 0 ? (size_t)online : affinity, affinity, cores_quota("")};
}

size_t cores_share(Cores cores, size_t processes) {
    return size_max(1, size_min(cores.affinity, size_min(cores.online, cores.quota) / processes));
}

int cores_requested_threads(void) {
    const char *threads = getenv("OMP_NUM_THREADS");
    return threads && *threads ? omp_get_max_threads() : 0;
}

int cores_default_threads(size_t processes) {
    return cores_requested_threads() ? cores_requested_threads()
                                     : (int)cores_share(cores_find(), processes);
}
