/* Any text is either refused with a plain message, or makes a wall whose outline turns back to its start. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz.h"
#include "geometry/channel.h"

static void CheckWall(const TgCurve *wall, const char *text)
{
  int count;
  TgOutlineVertex *outline;
  /* A kink is judged against the wall's heights, so those are brought down to 1. */
  const double eps = 0.5 / fmax(1, fmax(TgCurveMaximum(wall).value, -TgCurveMinimum(wall).value));
  RequireOf(TgCurveOutline(wall, eps, TG_FLUID_ABOVE, &count, &outline) == TG_OK, text);
  double turn = 0;
  for (int i = 0; i < count; i++) {
    const TgOutlineVertex from = outline[i], to = outline[i + 1];
    RequireOf(from.piece == TG_VERTICAL_FACE ? from.x == to.x : from.x < to.x, text);
    RequireOf(from.y >= TgCurveMinimum(wall).lower && from.y <= TgCurveMaximum(wall).upper, text);
    turn += from.angle - M_PI;
  }
  RequireOf(fabs(turn) < 0.1 && outline[count].x == 1, text);
  free(outline);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  char *text = calloc(size + 1, 1);
  if (!text) return 0;
  memcpy(text, data, size);
  TgCurve *wall;
  const TgNamedLengths parameters = {2, (TgParameter[]){{"d", 0.5}, {"depth", 4e-6}}, (bool[]){false, true}};
  const TgStatus status = TgCurveOfVertices(TG_CURVE_WALL, text, parameters, &(TgPolygonScales){0}, &wall);
  if (status) RequireOf(status == TG_BAD_INPUT && !wall && !strpbrk(TgLastError(), "\n\r\033"), text);
  else CheckWall(wall, text);
  TgCurveRelease(wall);
  free(text);
  return 0;
}
