/* What a fuzz target defines. It returns 0, and aborts where a promise is broken. */
#ifndef TG_TESTS_FUZZ_FUZZ_H
#define TG_TESTS_FUZZ_FUZZ_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void RequireOf(bool promise, const char *text)
{
  if (promise) return;
  (void)fprintf(stderr, "broken by: %s\n", text);
  abort();
}

#endif
