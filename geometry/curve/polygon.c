/* A curve from its vertices. */
#include <math.h>
#include <stdio.h>

#include "geometry/curve/piece.h"
#include "text/number.h"
#include "text/status.h"

typedef struct {
  int count;
  const double *x, *y;
} Vertices;

static TgStatus CheckCount(int count)
{
  if (count < 2)
    return TgFail(
        TG_BAD_INPUT,
        "a polygon needs at least two vertices, from x = 0 to x = 1, as in \"0,1 0.5,1 0.5,0.6 1,0.6\"");
  if (count > TG_MAX_VERTICES)
    return TgFail(TG_BAD_INPUT, "the polygon has more than %d vertices, which is the limit; thin them out",
                  TG_MAX_VERTICES);
  return TG_OK;
}

static TgStatus CheckPlaces(Vertices v)
{
  double furthest = v.x[0];
  for (int i = 0; i < v.count; i++) {
    if (!isfinite(v.x[i]) || !isfinite(v.y[i]))
      return TgFail(TG_BAD_INPUT, "vertex %d is not a pair of finite numbers", i + 1);
    if (v.x[i] < furthest - TG_SAME_PLACE)
      return TgFail(TG_BAD_INPUT,
                    "vertex %d goes back from x = %.15g to %.15g, which makes an overhang; list the vertices "
                    "from left to right, and repeat an x for a vertical step",
                    i + 1, furthest, v.x[i]);
    furthest = fmax(furthest, v.x[i]);
  }
  if (fabs(v.x[0]) <= TG_SAME_PLACE && fabs(v.x[v.count - 1] - 1) <= TG_SAME_PLACE) return TG_OK;
  return TgFail(
      TG_BAD_INPUT,
      "the vertices run from x = %.15g to %.15g; they must cover one period, from 0 to 1, so give x "
      "as a share of the period",
      v.x[0], v.x[v.count - 1]);
}

/* The heights from vertex first to last, counted round the seam, must only rise or only fall. */
static TgStatus CheckFace(Vertices v, int first, int last)
{
  bool rises = false, falls = false;
  for (int i = first; i < last; i++) {
    const double from = v.y[i % v.count], to = v.y[(i + 1) % v.count];
    const double round_off = TG_HEIGHT_ROUND_OFF * fabs(from);
    rises |= to > from + round_off;
    falls |= to < from - round_off;
  }
  if (!rises || !falls) return TG_OK;
  return TgFail(TG_BAD_INPUT,
                "at x = %.15g the polygon goes up and down along one line%s; a fin or a slit needs a width",
                v.x[first], last >= v.count ? ", since x = 1 joins x = 0" : "");
}

/* The last vertex that counts as being at the x of the first. */
static int EndOfFace(Vertices v, int first)
{
  const double x = first ? v.x[first] : 0;
  if (x >= 1 - TG_SAME_PLACE) return v.count - 1;
  int last = first;
  while (v.x[last + 1] <= x + TG_SAME_PLACE && v.x[last + 1] < 1 - TG_SAME_PLACE) last++;
  return last;
}

static TgStatus AppendEdges(Vertices v, TgCurve *draft)
{
  const int start = EndOfFace(v, 0);
  TgStatus status = TG_OK;
  for (int from = start, last; from < v.count - 1 && !status; from = last) {
    last = EndOfFace(v, from + 1);
    const bool is_seam = last == v.count - 1;
    TgPiece *const piece = TgCurveAppendPiece(draft, is_seam ? 1 : v.x[from + 1]);
    piece->line[0] = v.y[from];
    piece->line[1] = v.y[from + 1];
    status = CheckFace(v, from + 1, is_seam ? v.count + start : last);
  }
  return status;
}

static TgStatus WriteText(Vertices v, char **text)
{
  size_t size;
  FILE *const stream = open_memstream(text, &size);
  if (!stream) return TgOutOfMemory();
  for (int i = 0; i < v.count; i++)
    (void)fprintf(stream, "%s%s,%s", i ? " " : "polygon(", TgFormatNumber(v.x[i]).text,
                  TgFormatNumber(v.y[i]).text);
  (void)fputc(')', stream);
  return fclose(stream) ? TgOutOfMemory() : TG_OK;
}

TgStatus TgCurveOfPolygon(TgCurveRole role, int count, const double *x, const double *y, TgCurve **curve)
{
  if (curve) *curve = NULL;
  if (!x || !y || !curve)
    return TgFail(TG_BAD_INPUT, "the vertices and the place for the wall must not be NULL");
  const Vertices vertices = {count, x, y};
  TgCurve *const draft = TgCurveBegin(role);
  TgStatus status = CheckCount(count);
  if (!status) status = CheckPlaces(vertices);
  if (!status) status = AppendEdges(vertices, draft);
  if (!status) status = WriteText(vertices, &draft->text);
  return TgCurveFinish(status, draft, TG_MAY_HAVE_CORNERS, curve);
}
