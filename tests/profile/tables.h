/* Tables for the tests of profiles. */
#ifndef TG_TESTS_PROFILE_TABLES_H
#define TG_TESTS_PROFILE_TABLES_H

#include "check.h"
#include "geometry/profile/measured.h"

/* A fixed number from -1/2 to 1/2 for each i. */
double Scatter(int i);

/* The channel of files with these texts, of which one may be NULL. */
TgStatus FitTexts(const char *top, const char *bottom, TgMeasuredInput input, TgMeasured **measured);

/* count rows of x and wall(x) in the format, from x = first on. The caller frees the text. */
char *Sampled(const char *header, const char *format, double (*wall)(double), double first, double step,
              int count);

#endif
