#include "app/output/interval_text.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "text/number.h"

/* side is -1 to round down, and 1 to round up. */
static TgNumberText RoundOutward(double value, int side, int digits)
{
  const TgNumberText nearest = TgFormatRounded(value, digits);
  const double shown = strtod(nearest.text, NULL);
  if (!isfinite(value) || side * (shown - value) >= 0) return nearest;
  return TgFormatRounded((double)(shown + side * powl(10, floor(log10(fabs(value))) + 1 - digits)), digits);
}

TgIntervalText TgFormatInterval(TgInterval interval, int digits)
{
  const double size = fmax(fabs(interval.lo), fabs(interval.hi));
  if (!digits) digits = (int)fmax(3, fmin(DBL_DIG, 2 + log10(size / (interval.hi - interval.lo))));
  TgIntervalText result;
  (void)snprintf(result.text, sizeof result.text, "[%.28s, %.28s]",
                 RoundOutward(interval.lo, -1, digits).text, RoundOutward(interval.hi, 1, digits).text);
  return result;
}
