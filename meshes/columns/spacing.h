/* The mesh rule: where the columns and rows of vertices go.
 *
 * With N intervals across, nodes are dx = eps l(x)/N apart. The local length l is the gap h, as in the paper,
 * except near features of a wall that are shorter than that. There the rows crowd toward that wall too.
 */
#ifndef TG_MESHES_COLUMNS_SPACING_H
#define TG_MESHES_COLUMNS_SPACING_H

#include "meshes/mesh.h"

typedef struct {
  double x, b, h;
  double lengths[2]; /* what the lower and the upper wall ask for; l is the shorter */
  double wavenumber; /* of the walls, per local gap */
  double count;      /* the integral of 1/(eps l) up to x */
} TgSpacingSample;

typedef struct {
  int count;
  TgSpacingSample *samples; /* from x = 0 to x = 1; the caller frees them */
  double crowding, elongation;
} TgSpacing;

TgStatus TgSpacingCreate(const TgChannel *channel, double eps, TgResolution resolution, TgSpacing *spacing);

/* The sample at a fraction of the way through the columns. */
TgSpacingSample TgSpacingColumn(const TgSpacing *spacing, double fraction);

/* s at a fraction of the way up a column. */
double TgSpacingRow(const TgSpacing *spacing, TgSpacingSample column, double fraction);

#endif
