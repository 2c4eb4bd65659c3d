/* An approximate inverse of a form's matrix. */
#ifndef TG_SURFACE_PRECONDITIONER_H
#define TG_SURFACE_PRECONDITIONER_H

#include "surface/flat_gap.h"
#include "surface/operator.h"

typedef enum { TG_FILM_FLOW, TG_FILM_STRESS, TG_FILM_BOUNDS } TgFilmBound;

/* Reynolds' equation for field 0, on five points. It serves Stokes too. */
typedef struct {
  const TgFilmSpace *space; /* of Reynolds' form */
  const TgFilmQuadrature *quadrature;
  TgFilmBound bound;
  Mat matrix;
  PC multigrid;
  Vec right, solution, product;
} TgFilmLongWaves;

typedef struct {
  const TgFilmSpace *space;
  const TgFilmLongWaves *long_waves;
  TgFilmFlatGap *flat_gap;
  Vec scale[2];
  Vec damping;
  int damping_steps;
} TgFilmPreconditioner;

/* All are collective. The caller destroys both objects, also after a failure. */
PetscErrorCode TgFilmLongWavesCreate(const TgFilmSpace *space, const TgFilmQuadrature *quadrature,
                                     TgFilmBound bound, TgFilmLongWaves *long_waves);
PetscErrorCode TgFilmLongWavesDestroy(TgFilmLongWaves *long_waves);

PetscErrorCode TgFilmPreconditionerCreate(const TgFilmSpace *space, const TgFilmLongWaves *long_waves,
                                          double mean_gap, TgFilmPreconditioner *preconditioner);
PetscErrorCode TgFilmPreconditionerDestroy(TgFilmPreconditioner *preconditioner);
PetscErrorCode TgFilmPrecondition(const TgFilmPreconditioner *preconditioner, Vec x, Vec y);

#endif
