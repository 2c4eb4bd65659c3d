/* Series to test, and the reference tables to test them against. */
#ifndef TG_TESTS_EXPANSION_CASES_H
#define TG_TESTS_EXPANSION_CASES_H

#include "check.h"
#include "expansion/series.h"
#include "text/result.h"

typedef struct {
  TgGap *gap;
  TgSeries *series;
} Case;

/* The paper's sine gap, with its wall speeds. */
Case PaperCase(double a);
Case FormulaCase(const char *formula, TgSpeeds speeds);
/* A Fourier gap within (0.1, 1), and wall speeds within (-1, 1). Advances the seed. */
Case RandomCase(int modes, uint64_t *seed);
void CaseClear(Case *c);

/* Uniform in [-1, 1). */
double RandomNumber(uint64_t *seed);

/* A file of tests/reference, one of whose columns has that name. */
TgResult *ReadReference(const char *file, const char *column);
double Cell(const TgResult *table, size_t row, const char *column);

#endif
