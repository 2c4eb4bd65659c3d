/* Inside geometry/map: the pixels of one map, as a file or an array gives them. */
#ifndef TG_GEOMETRY_MAP_PIXELS_H
#define TG_GEOMETRY_MAP_PIXELS_H

#include <stdio.h>

#include "geometry/map/maps.h"

/* Starts as {.memory = ...}. Whoever made it frees y, also after a failure. */
typedef struct {
  double memory; /* the bytes that reading may take */
  int count[2];
  double *y;              /* [j * count[0] + i]; what is not finite is missing */
  TgLength step[2];       /* 0 if the file does not say */
  double y_metres;        /* in the heights' unit; 0 if that is not known */
  bool units_are_unclear; /* a list names some, but not all */
} TgPixels;

static inline size_t TgPixelCount(const TgPixels *pixels)
{
  return (size_t)pixels->count[0] * pixels->count[1];
}

/* Refuses what would take more bytes than reading may. */
TgStatus TgPixelsCheckMemory(const TgPixels *pixels, double bytes);
/* Makes y, with every pixel missing. It refuses a size that is past the limits. */
TgStatus TgPixelsAllocate(TgPixels *pixels, double columns, double rows);

/* For a file whose coordinates fall along that axis. */
void TgPixelsReverse(const TgPixels *pixels, int axis);

/* What stands above a list of points. Its first coordinate is x, unless x is named after the other. */
typedef struct {
  bool named_before_x, named_after_x; /* y or z is */
  double metres[3];                   /* in each column's unit, or 0 */
  bool has_units;                     /* some, which may not be all */
} TgListHeader;

/* If the pixels are rows of x, z and a height, they become the map that these points cover. */
TgStatus TgPixelsGatherPoints(TgPixels *pixels, TgListHeader header, bool *is_list);

/* Solves Laplace's equation in the holes, nearly. At least one pixel must be there. */
TgStatus TgPixelsFill(const TgPixels *pixels);

/* The readers. Their messages leave the path to the caller. TgReadMapText changes the text. */
TgStatus TgReadMapText(char *text, TgPixels *pixels);
TgStatus TgReadNpy(FILE *file, TgPixels *pixels);
TgStatus TgReadX3p(const char *path, TgPixels *pixels);

#define TG_MAP_FORMATS                                                                                       \
  "a map is a text matrix, a list of x, y, z, a .npy or an X3P file; open this one in Gwyddion, and export " \
  "X3P"

#endif
