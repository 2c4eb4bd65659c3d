/* The energies that are minimised. Each is, per unit area,
 *
 *     the mean over x and z of  h |outputs|^2 + couette |V|^2/h.
 *
 * The outputs are Legendre coefficients across the gap. At each point they are linear in the drive and in the
 * terms, which are derivatives of the unknown fields along the walls. Lengths are in heights.
 */
#ifndef TG_SURFACE_FORM_H
#define TG_SURFACE_FORM_H

#include "surface/walls.h"

enum {
  TG_MOST_FIELDS = 6 * (TG_SURFACE_MOST_MODES + 1),
  TG_MOST_FILM_TERMS = 14 * (TG_SURFACE_MOST_MODES + 1),
  TG_MOST_OUTPUTS = 8 * (TG_SURFACE_MOST_MODES + 1),
  TG_TAIL = 5,
  TG_TERM_STRIDE = 28 /* from one term to the next, in the arrays of operator.c */
};

/* `mean` is the mean flux for a flow, and dp for a stress. */
typedef struct {
  double mean[2], V[2];
} TgFilmDrive;

typedef struct {
  int field, order[2]; /* of the derivatives in x and z */
} TgFilmTerm;

/* For a shape phi(s) of A whose phi'' is of degree n, with t = 2s - 1: the coefficients of degree n - 2, n
 * and n + 2, or n - 1 and n + 1, or n. */
typedef struct {
  int degree[5]; /* n - 2 to n + 2, but never below 0 */
  double phi[3], first[2], t_first[3], second, t_second[2], tt_second[3];
} TgFilmShape;

typedef struct TgFilmForm TgFilmForm;

typedef struct {
  /* Term k is terms[k * TG_TERM_STRIDE]. drive may be NULL. `backward` is the transpose, without a drive. */
  void (*forward)(const TgFilmForm *form, const TgFilmGap *gap, const TgFilmDrive *drive,
                  const TgLanes *terms, TgLanes *outputs);
  void (*backward)(const TgFilmForm *form, const TgFilmGap *gap, const TgLanes *outputs, TgLanes *terms);
} TgFilmKernel;

struct TgFilmForm {
  int modes, fields, terms, outputs;
  double couette;
  double side; /* 1 if the bottom slides, and -1 if the top does */
  /* Field 0 is the one that Reynolds' equation has: the stream function chi, or minus the pressure. */
  bool is_odd[TG_MOST_FIELDS][2]; /* has an odd number of indices x, or z */
  TgFilmTerm term[TG_MOST_FILM_TERMS];
  TgFilmShape shape[TG_SURFACE_MOST_MODES + 2]; /* of a flow */
  double c[TG_SURFACE_MOST_MODES + 2];          /* of a stress */
  const TgFilmKernel *kernel;
};

static inline void TgFilmAddTerm(TgFilmForm *form, int dx, int dz)
{
  form->term[form->terms++] = (TgFilmTerm){form->fields - 1, {dx, dz}};
}

static inline void TgFilmAddField(TgFilmForm *form, bool is_odd_in_x, bool is_odd_in_z)
{
  form->is_odd[form->fields][0] = is_odd_in_x;
  form->is_odd[form->fields++][1] = is_odd_in_z;
}

/* `modes` is the degree of u_y across the gap. 0 gives Reynolds' problem. */
void TgFilmFlowForm(int modes, TgSurfaceSlider slider, TgFilmForm *form);
void TgFilmStressForm(int modes, TgSurfaceSlider slider, TgFilmForm *form);
/* The part of the dissipation of Reynolds' flow that is of order eps^2. It has no `backward`. */
void TgFilmSecondOrderForm(TgSurfaceSlider slider, TgFilmForm *form);

/* The vorticity's coefficients of degree modes + 1, and then two of degree modes + 2. Where a flow and a
 * stress disagree in these, more modes are needed. */
void TgFilmFlowTail(const TgFilmForm *form, const TgLanes *outputs, TgLanes tail[TG_TAIL]);
void TgFilmStressTail(const TgFilmForm *form, const TgFilmGap *gap, const TgFilmDrive *drive,
                      const TgLanes *outputs, TgLanes tail[TG_TAIL]);

/* (u, v, w), and the periodic part of the pressure, at one s. */
void TgFilmVelocity(const TgFilmForm *form, const TgFilmGap *gap, const TgFilmDrive *drive,
                    const TgLanes *terms, double s, TgLanes velocity[3]);
void TgFilmPressure(const TgFilmForm *form, const TgLanes *terms, const TgLanes *outputs, double s,
                    TgLanes *pressure);

#define TG_FILM_INLINE static inline __attribute__((always_inline))

#endif
