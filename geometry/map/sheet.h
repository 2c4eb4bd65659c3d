/* A sheet is one wall y(x, z) from a formula, of period 1 in both. It is finite and has no vertical step, but
 * it may have kinks: from abs, min, max and mod, from a root of something that reaches zero, and along the
 * edges of the period. */
#ifndef TG_GEOMETRY_MAP_SHEET_H
#define TG_GEOMETRY_MAP_SHEET_H

#include "base/jet.h"
#include "geometry/formula/formula.h"
#include "text/arrays.h"

typedef struct TgSheet TgSheet;

typedef struct {
  /* Along x and z, so many equal panels are no wider than any bump or half wave, however low it is. 0 if the
   * wall does not depend on that variable, so a flat wall has 0 and 0. */
  int panels[2];
  bool has_kinks;
  TgRange heights; /* of samples that meet every feature */
  char *text;      /* the formula, with each parameter replaced by its value */
} TgSheetFacts;

/* z is the second variable unless it is a parameter. A refusal gives the place and the reason. The caller
 * destroys *sheet. */
TgStatus TgSheetCreate(const char *text, int count, const TgParameter *parameters, TgSheet **sheet);
void TgSheetDestroy(TgSheet *sheet);

const TgSheetFacts *TgSheetGetFacts(const TgSheet *sheet);

/* jets[j * count[0] + i] is the wall at (at[0][i], at[1][j]). Each kink is rounded, so that the wall has two
 * derivatives and moves by `rounding` or less; 0 leaves it sharp. The sheet holds the working space, so it
 * serves one thread at a time. */
void TgSheetSample(TgSheet *sheet, const size_t count[2], const double *const at[2], double rounding,
                   TgJet *jets);

#endif
