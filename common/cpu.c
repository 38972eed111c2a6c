#include "common/cpu.h"

#include "common/memory.h"
#include "common/text.h"

#include <stdlib.h>

const char *kernel_name(size_t index) {
    static const char *const NAMES[] = {"auto", "portable", "avx2", "avx512"};
    return index < COUNT_OF(NAMES) ? NAMES[index] : NULL;
}

bool cpu_supports(KernelKind kind) {
#ifdef __x86_64__
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (kind == KERNEL_AVX2) return avx2;
    if (kind == KERNEL_AVX512)
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
#endif
    return kind <= KERNEL_PORTABLE;
}

Status cpu_choose_kernel(KernelKind wanted, KernelKind *chosen, Error *error) {
    const char *forced = getenv("USTM_KERNEL");
    if (forced && *forced) {
        size_t index = 0;
        if (!names_find(kernel_name, forced, &index))
            return error_refuse(error, "USTM_KERNEL: \"%.80s\" is not portable, avx2 or avx512",
                                forced);
        wanted = (KernelKind)index;
        if (!cpu_supports(wanted))
            return error_refuse(error, "USTM_KERNEL: this processor has no %s", forced);
    }
    *chosen = wanted == KERNEL_AUTO ? KERNEL_AVX512 : wanted;
    while (!cpu_supports(*chosen)) *chosen = (KernelKind)(*chosen - 1);
    if (wanted != KERNEL_AUTO && *chosen != wanted)
        error_note(error,
                   "this processor has no %s, so %s is used; near-ties may be decided otherwise",
                   kernel_name(wanted), kernel_name(*chosen));
    return STATUS_OK;
}
