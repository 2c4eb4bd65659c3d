/* geometry.json: the numbers of a gap that the bounds are made of, with their enclosures. */
#ifndef TG_APP_BATCH_GEOMETRY_FILE_H
#define TG_APP_BATCH_GEOMETRY_FILE_H

#include "app/batch/tables.h"
#include "geometry/curve.h"

typedef struct {
  TgEnclosure h_min, h_max;
  const TgEnclosure *integrals, *radii; /* the series owns them */
  int max_k;
  double limit; /* the largest eps within the theorem */
  double scale;
} TgGeometry;

/* series is that of the sweep, whose outcomes are not read. */
TgStatus TgWriteGeometry(const char *folder, TgSeries *series, TgResults sweep, TgGeometry *geometry);

#endif
