/* A table of TgWriteContourTable, read back and interpolated. Lengths are in the units that are shown. */
#ifndef TG_APP_OUTPUT_FIELD_GRID_H
#define TG_APP_OUTPUT_FIELD_GRID_H

#include "app/output/level_lines.h"
#include "app/output/subject.h"
#include "base/range.h"
#include "text/table.h"

typedef struct {
  TgRange x, y;
} TgWindow;

typedef struct {
  TgTable *table;
  int columns, rows;
  double *x, *b, *h; /* [column], as stored */
  double *s;         /* [row] */
  TgShownUnit x_unit, y_unit;
  TgWindow whole;
} TgFieldGrid;

/* Clear *grid even after a failure. */
TgStatus TgFieldGridLoad(const TgSubject *subject, const char *name, TgFieldGrid *grid);
void TgFieldGridClear(TgFieldGrid *grid);

typedef struct {
  TgRaster raster;
  bool *is_fluid; /* beside the values. Beyond a wall they repeat the wall's */
  double *storage;
} TgImage;

/* A column of the table on an even raster, which may reach into the next period. Clear *image even after a
 * failure. */
TgStatus TgImageCreate(const TgFieldGrid *grid, const double *field, TgWindow window, int columns, int rows,
                       TgImage *image);
void TgImageClear(TgImage *image);

/* Sets the axes of a panel that shows this window, and the block $wall for TgPlotWalls. */
void TgPlotWindow(TgPlot *plot, const TgFieldGrid *grid, TgWindow window, TgBox frame);

#endif
