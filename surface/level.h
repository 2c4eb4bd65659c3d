/* The flows and the stresses on one grid, and the bounds that they give. */
#ifndef TG_SURFACE_LEVEL_H
#define TG_SURFACE_LEVEL_H

#include "surface/preconditioner.h"

/* Drives 0 and 1 are a unit flux, or a unit dp, along the open directions. 2 and 3 slide along x and z. */
enum { TG_FILM_DRIVES = 4, TG_FIRST_SLIDE = 2 };

typedef struct {
  const TgFilmWalls *walls;
  TgFilmGrid grid;
  bool is_driven[TG_FILM_DRIVES];
  TgFilmDrive drive[TG_FILM_DRIVES];
  TgFilmForm form[TG_FILM_BOUNDS][TG_SURFACE_MODELS];
  Vec solution[TG_FILM_BOUNDS][TG_SURFACE_MODELS][TG_FILM_DRIVES]; /* local, with their images filled in */
  int steps[TG_FILM_BOUNDS][TG_SURFACE_MODELS];
  TgStatus status; /* of the walls' callback and of the watcher; the same on the grid's ranks */
} TgFilmLevel;

/* The axis that a drive lies along, if it does. Flows along different axes of a mirrored map are orthogonal.
 */
static inline int TgFilmAlong(const TgFilmLevel *level, int drive)
{
  const bool has_mirror = level->grid.axis[0].mirrored || level->grid.axis[1].mirrored;
  return has_mirror && level->drive[drive].mean[1] + level->drive[drive].V[1] != 0;
}

/* The caller destroys the level. With 0 modes it has only Reynolds' pressure, which is enough to judge the
 * rounding. */
void TgFilmLevelInit(MPI_Comm comm, const TgFilmWalls *walls, const int cells[2], int modes,
                     TgFilmLevel *level);
PetscErrorCode TgFilmLevelDestroy(TgFilmLevel *level);

/* Collective. Minimises until more steps would gain little beside a relative width of `tolerance`. */
PetscErrorCode TgFilmLevelSolve(TgFilmLevel *level, double tolerance);

typedef struct {
  TgSurfaceEnclosure law[TG_SURFACE_MODELS];
  TgSurfaceLaw second;
  /* These are relative to a diagonal entry, for the drive that makes them largest. */
  double width[TG_SURFACE_MODELS]; /* hi - lo */
  double quadrature, rounding;     /* the parts of it that allow for these */
  double across;                   /* an estimate of the part that more modes would remove */
  double blame[2];                 /* and of each axis' share in the rest */
} TgFilmBounds;

/* Collective. Integrates the energies anew, on panels that resolve the walls. A failure is in level->status.
 */
PetscErrorCode TgFilmLevelBounds(TgFilmLevel *level, double tolerance, TgFilmBounds *bounds);

struct TgSurface {
  MPI_Comm comm;
  TgFilmWalls walls;
  TgFilmLevel level;
  TgSurfaceSummary summary;
};

#endif
