/* What a series holds. For this module's files only. */
#ifndef TG_EXPANSION_SERIES_STATE_H
#define TG_EXPANSION_SERIES_STATE_H

#include <stdatomic.h>

#include "expansion/passes.h"
#include "expansion/series.h"
#include "geometry/channel.h"

enum { TG_TABLE_LENGTHS = 10 };

struct TgSeries {
  atomic_int references;
  TgSeriesInput input;
  double speed_scale;
  TgSeam seam;
  TgFluxTerms *fluxes[TG_TABLE_LENGTHS]; /* NULL until needed, as are the tables */
  TgTerms *tables[TG_TABLE_LENGTHS];
  bool has_integrals;
  TgEnclosure integrals[3];
  int radius_count;
  TgEnclosure radii[TG_MAX_ORDER / 2 + 1];
};

/* TG_BAD_INPUT unless the order is even and from 0 to the limit. */
TgStatus TgCheckOrder(int order, int limit);

#endif
