/* The mesh rule: where the columns and rows of vertices go.
 *
 * With N intervals across, nodes are dx = eps l(x)/N apart. The local length l is the gap h, as in the paper,
 * except near features of the wall that are shorter than that. There the rows crowd toward the wall too.
 */
#ifndef TG_MESHES_SPACING_H
#define TG_MESHES_SPACING_H

#include "thingap.h"

typedef struct {
  double x, h, length;
  double wavenumber; /* of the wall, per local gap */
  double count;      /* the integral of 1/(eps l) up to x */
} TgSpacingSample;

typedef struct {
  int count;
  TgSpacingSample *samples; /* from x = 0 to x = 1; the caller frees them */
} TgSpacing;

TgStatus TgSpacingCreate(const TgGap *gap, double eps, double stretch, TgSpacing *spacing);

/* The sample at a fraction of the way through the columns. */
TgSpacingSample TgSpacingColumn(const TgSpacing *spacing, double fraction);

/* s at a fraction of the way up a column. */
double TgSpacingRow(TgSpacingSample column, double fraction);

#endif
