/* cmocka, with assertions on doubles and on statuses that print what they saw. */
#ifndef TG_TESTS_CHECK_H
#define TG_TESTS_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "thingap.h"

static inline void CheckBetween(double value, double low, double high, const char *file, int line)
{
  if (value >= low && value <= high) return;
  print_error("%.17g is not in [%.17g, %.17g]\n", value, low, high);
  _fail(file, line);
  abort();
}

static inline void CheckNear(double value, double expected, double absolute, double relative,
                             const char *file, int line)
{
  const double slack = absolute + relative * fabs(expected);
  CheckBetween(value, expected - slack, expected + slack, file, line);
}

static inline void CheckStatus(TgStatus status, TgStatus expected, const char *words, const char *file,
                               int line)
{
  if (status == expected && strstr(TgLastError(), words)) return;
  print_error("status %d, \"%s\"; expected %d, \"%s\"\n", status, TgLastError(), expected, words);
  _fail(file, line);
  abort();
}

#define assert_between(value, low, high) CheckBetween(value, low, high, __FILE__, __LINE__)
#define assert_near(value, expected, tolerance) CheckNear(value, expected, tolerance, 0, __FILE__, __LINE__)
#define assert_relative(value, expected, tolerance)                                                          \
  CheckNear(value, expected, 0, tolerance, __FILE__, __LINE__)
#define assert_ok(call) CheckStatus(call, TG_OK, "", __FILE__, __LINE__)
#define assert_fails(call, status, words) CheckStatus(call, status, words, __FILE__, __LINE__)

/* A seeded number in [0, 1). */
static inline double Uniform(uint64_t *seed)
{
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return (double)(*seed >> 11) / 0x1p53;
}

#endif
