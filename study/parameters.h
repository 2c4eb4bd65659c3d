/* The parameters of -set, and the vertices that may hold them and units. */
#ifndef TG_STUDY_PARAMETERS_H
#define TG_STUDY_PARAMETERS_H

#include "geometry/curve/curve.h"
#include "study/options.h"
#include "text/assignments.h"

enum { TG_MAX_PARAMETERS = 64 };

typedef struct {
  int count;
  TgParameter items[TG_MAX_PARAMETERS];
  bool is_length[TG_MAX_PARAMETERS]; /* it had a unit, and is now in metres */
  char names[TG_MAX_PARAMETERS][TG_NAME_SIZE];
} TgParameters;

/* Refuses a length that a formula holds, since formulas have no dimensions. */
TgStatus TgReadParameters(const TgOptions *options, TgParameters *parameters);

/* What x = 1 and y = 1 stand for, in metres. The first polygon with units sets either that is 0: to its last
 * x, and to its smallest y in size that is not 0. */
typedef struct {
  double period, height;
  bool has_bare_y; /* other than 0 */
} TgPolygonScales;

/* As TgCurveOfPolygonText, where a coordinate may be an expression such as 1+depth or 5um+depth. */
TgStatus TgReadPolygon(TgCurveRole role, const char *text, const TgParameters *parameters,
                       TgPolygonScales *scales, TgCurve **curve);

#endif
