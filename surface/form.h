/* The energies that are minimised. Each is, per unit area,
 *
 *     the mean over x and z of  h |outputs|^2 + couette |V|^2/h.
 *
 * The outputs are Legendre coefficients across the gap. At each point they are linear in the drive and in the
 * terms, which are derivatives of the unknown fields along the walls. Lengths are in heights.
 */
#ifndef TG_SURFACE_FORM_H
#define TG_SURFACE_FORM_H

#include "surface/surface.h"

#define TG_FILM_INLINE static inline __attribute__((always_inline))

/* A block is four points, in neighbouring cells along x. It may start at any double. */
enum { TG_LANES = 4 };
typedef double TgLanes __attribute__((vector_size(TG_LANES * sizeof(double)), aligned(8), may_alias));

/* The gap h and the surface midway between the walls. */
typedef struct {
  TgLanes h, inverse, h_d[2], h_dd[3]; /* d is x, z; dd is xx, xz, zz */
  TgLanes mid, mid_d[2], mid_dd[3];
} TgFilmGap;

/* Terms are found for a tile of blocks at a time. An array of them has each term in turn, and in that each of
 * a cell's points along x. One idle block keeps the terms off the same lines of the cache. */
enum { TG_TILE = 8, TG_MOST_POINTS = 5 };
enum {
  TG_TERM_STRIDE = TG_MOST_POINTS * TG_TILE + 1,
  TG_MOST_FIELDS = 6 * (TG_SURFACE_MOST_MODES + 1),
  TG_MOST_FILM_TERMS = 14 * (TG_SURFACE_MOST_MODES + 1),
  TG_MOST_OUTPUTS = 8 * (TG_SURFACE_MOST_MODES + 1) + 2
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
struct TgFilmForm {
  /* Term k is terms[k * TG_TERM_STRIDE]. `backward` is the transpose, without a drive. */
  void (*forward)(const TgFilmForm *form, const TgFilmGap *gap, const TgFilmDrive *drive,
                  const TgLanes *terms, TgLanes *outputs);
  void (*backward)(const TgFilmForm *form, const TgFilmGap *gap, const TgLanes *outputs, TgLanes *terms);
  bool is_flow;
  int modes, fields, terms, outputs;
  /* From this place on, `forward` gives the vorticity's coefficients above degree `modes`: five for a flow,
   * and the first two of those for a stress. Where the two disagree, more modes are needed. */
  int tail;
  double couette;
  double side; /* 1 if the bottom slides, and -1 if the top does */
  /* Field 0 is the one that Reynolds' equation has: the stream function chi, or minus the pressure. */
  bool is_odd[TG_MOST_FIELDS][2]; /* has an odd number of indices x, or z */
  TgFilmTerm term[TG_MOST_FILM_TERMS];
  TgFilmShape shape[TG_SURFACE_MOST_MODES + 2]; /* of a flow */
  double c[TG_SURFACE_MOST_MODES + 2];          /* of a stress */
};

/* A field's traits are its symmetry and its terms. Those come in this order: bit i + 3 j has i derivatives in
 * x and j in z. */
enum { TG_VALUE = 1, TG_DX = 2, TG_DXX = 4, TG_DZ = 8, TG_DXZ = 16, TG_DZZ = 64 };
enum { TG_ODD_IN_X = 128, TG_ODD_IN_Z = 256 };

static inline void TgFilmAddField(TgFilmForm *form, int traits)
{
  for (int k = 0; 1 << k <= TG_DZZ; k++)
    if (traits & 1 << k) form->term[form->terms++] = (TgFilmTerm){form->fields, {k % 3, k / 3}};
  form->is_odd[form->fields][0] = traits & TG_ODD_IN_X;
  form->is_odd[form->fields++][1] = traits & TG_ODD_IN_Z;
}

/* `modes` is the degree of u_y across the gap. 0 gives Reynolds' problem. */
void TgFilmFlowForm(int modes, double side, TgFilmForm *form);
void TgFilmStressForm(int modes, double side, TgFilmForm *form);
/* The part of the dissipation of Reynolds' flow that is of order eps^2. It has no `backward`. */
void TgFilmSecondOrderForm(double side, TgFilmForm *form);

/* (u, v, w), and the pressure less its mean across the gap, at one s. */
void TgFilmVelocity(const TgFilmForm *form, const TgFilmGap *gap, const TgFilmDrive *drive,
                    const TgLanes *terms, double s, TgLanes velocity[3]);
void TgFilmPressure(const TgFilmForm *form, const TgLanes *terms, const TgLanes *outputs, double s,
                    TgLanes *pressure);

#endif
