/* Inside geometry/map: the pixels of one map, as a file or an array gives them. */
#ifndef TG_GEOMETRY_MAP_PIXELS_H
#define TG_GEOMETRY_MAP_PIXELS_H

#include <stdio.h>

#include "geometry/map/maps.h"

/* Starts as {.memory = ...}. Whoever made it frees y, also after a failure. */
typedef struct {
  double memory; /* the bytes that reading may take */
  int count[2];
  double *y;        /* [j * count[0] + i]; what is not finite is missing */
  TgLength step[2]; /* 0 if the file does not say */
  double y_metres;  /* in the heights' unit; 0 if that is not known */
  bool has_coordinates;
  double start[2];       /* then the lowest of them, in steps */
  TgProfileValues named; /* what a list's header says of the heights */
} TgPixels;

static inline size_t TgPixelCount(const TgPixels *pixels)
{
  return (size_t)pixels->count[0] * pixels->count[1];
}

/* From a file's own coordinates. The step is positive. */
static inline void TgPixelsPlace(TgPixels *pixels, int axis, double lowest, double step)
{
  pixels->has_coordinates = true;
  pixels->start[axis] = lowest / step;
  pixels->step[axis].value = step;
}

/* Refuses what would take more bytes than reading may. */
TgStatus TgPixelsCheckMemory(const TgPixels *pixels, double bytes);
/* Makes y, with every pixel missing. It refuses a size that is past the limits. */
TgStatus TgPixelsAllocate(TgPixels *pixels, double columns, double rows);

/* For a file whose coordinates fall along that axis. */
void TgPixelsReverse(const TgPixels *pixels, int axis);

enum { TG_MOST_LIST_COLUMNS = 8 };

/* The order of a list of points. Its first coordinate is x, unless x is named after the other. */
typedef struct {
  bool named_before_x, named_after_x; /* y or z is */
  bool names_height;                  /* the header tells which of three columns it is */
  bool is_list;
  int columns[3]; /* then those of x, of z and of the height; the last already if it is named */
} TgListOrder;

/* If the pixels are rows of x, z and a height, they become the map that these points cover, with bare steps.
 * Sets the rest of the order. */
TgStatus TgPixelsGatherPoints(TgPixels *pixels, TgListOrder *order);

/* Solves Laplace's equation in the holes, nearly. At least one pixel must be there. */
TgStatus TgPixelsFill(const TgPixels *pixels);

/* The readers. The messages of the binary ones leave the path to the caller. */
TgStatus TgReadMapText(const TgMapSource *source, TgPixels *pixels);
TgStatus TgReadNpy(FILE *file, TgPixels *pixels);
TgStatus TgReadX3p(const char *path, TgPixels *pixels);

#define TG_MAP_FORMATS                                                                                       \
  "a map is a text matrix, a list of x, y, z, a .npy or an X3P file; open this one in Gwyddion, and export " \
  "X3P"

#endif
