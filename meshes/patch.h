/* A rough part of a channel, between two vertical cuts, which Gmsh fills with triangles. */
#ifndef TG_MESHES_PATCH_H
#define TG_MESHES_PATCH_H

#include "meshes/survey.h"
#include "meshes/triangulation.h"

/* No cell is wider than this share of the period, so that none touches both periodic sides. */
#define TG_WIDEST_CELL 0.34

typedef enum { TG_RIM_BOTTOM, TG_RIM_TOP, TG_RIM_LEFT, TG_RIM_RIGHT } TgRimPart;

/* A point of the boundary, and the edge from it to the next. */
typedef struct {
  double x, y;
  TgRimPart part;
  bool in_tip;    /* the edge lies in the dead end of a sharp wedge, and may be longer than that is wide */
  int32_t vertex; /* in the triangulation; for the caller to set */
} TgRimPoint;

/* Counter-clockwise, from the lower left. The first point is repeated at the end. */
typedef struct {
  int count;
  size_t capacity;
  TgRimPoint *points;
} TgRim;

/* The boundary, in edges that are short enough for the walls' bends and for what lies across the fluid, and
 * that grow gradually. Cuts stay whole, unless the patch is the whole period: then both are split alike. The
 * caller frees the points, also after a failure. */
TgStatus TgRimCreate(const TgSurvey *survey, TgRange range, TgRim *rim);

/* The length of the edge from point i, in the plane of X and y. */
double TgRimEdge(const TgRim *rim, double eps, int i);

/* Adds the inner vertices and the triangles. A Gmsh model must be open. */
TgStatus TgRimFill(const TgRim *rim, TgTriangulation *triangulation);

#endif
