/* Compiled for any processor, so that it can skip a path that this one lacks. The program's name
 * ends in its path and precision. */
#include "tests/support/kernel.h"

#include <stdio.h>

int main(int count, char **words) {
    for (size_t kind = KERNEL_AVX2; count > 0 && kernel_name(kind); kind++) {
        if (!strstr(strrchr(words[0], '.'), kernel_name(kind)) || cpu_supports((KernelKind)kind))
            continue;
        printf("skipped: this processor has no %s\n", kernel_name(kind));
        return 0;
    }
    return kernel_tests();
}
