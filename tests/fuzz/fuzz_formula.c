/* Any text is either refused with a plain message, or makes a gap whose values lie within its extremes. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz.h"
#include "geometry/curve/curve.h"

static void CheckGap(const TgGap *gap, const char *formula)
{
  const TgEnclosure low = TgCurveMinimum(gap), high = TgCurveMaximum(gap);
  RequireOf(low.lower > 0 && low.lower <= low.value && low.value <= low.upper, formula);
  for (int i = 0; i < 16; i++) {
    double quick[3], exact[9];
    TgCurveTaylor(gap, i / 16.0, 3, quick);
    TgCurveTaylor(gap, i / 16.0, 9, exact);
    RequireOf(exact[0] >= low.lower && exact[0] <= high.upper, formula);
    RequireOf(fabs(quick[0] - exact[0]) <= 1e-12 * exact[0] && isfinite(quick[1] + quick[2]), formula);
  }
  TgEnclosure means[3];
  if (TgGapIntegrals(gap, means) == TG_OK)
    RequireOf(means[0].upper * high.upper >= 1 - 1e-15 && means[0].lower * low.lower <= 1 + 1e-15, formula);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  char *formula = calloc(size + 1, 1);
  if (!formula) return 0;
  memcpy(formula, data, size);
  TgGap *gap;
  const TgStatus status = TgCurveOfFormula(TG_CURVE_GAP, formula, 1, &(TgParameter){"depth", -0.25}, &gap);
  if (status) RequireOf(status == TG_BAD_INPUT && !gap && !strpbrk(TgLastError(), "\n\r\033"), formula);
  else CheckGap(gap, formula);
  TgGapDestroy(gap);
  free(formula);
  return 0;
}
