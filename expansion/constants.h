/* The universal constants of the paper's section 4, which hold for every gap. */
#ifndef TG_EXPANSION_CONSTANTS_H
#define TG_EXPANSION_CONSTANTS_H

#include "thingap.h"

enum { TG_CONSTANTS_COUNT = TG_MAX_ORDER / 2 + 1 };

/* The three families of universal matrices. */
typedef enum { TG_A0, TG_A1, TG_B, TG_FAMILY_COUNT } TgFamily;

/* Their single columns at order 0 (eqn:A0:B0). */
extern const int tg_order_zero_matrices[TG_FAMILY_COUNT][4];

/* One row of one of the paper's tables of kappa, K and K-tilde. */
typedef struct {
  double before[TG_FAMILY_COUNT]; /* indices 0, 1, 2, straight from the matrices */
  double after[2];                /* indices 0, 1, after the loop over lower orders */
} TgConstantSet;

/* Those of order 2k. */
typedef struct {
  int dimension; /* d_2k */
  TgConstantSet kappa, K, K_tilde;
  double rho, theta;
} TgConstants;

/* constants[k] for k <= max_k, in doubles. Order 50 takes seconds and 320 MB. */
TgStatus TgConstantsCompute(int max_k, TgConstants *constants);

/* What TgConstantsCompute gave when the library was built. */
extern const TgConstants tg_universal_constants[TG_CONSTANTS_COUNT];

/* Fills in after, rho and theta from before. */
void TgConstantsComplete(int max_k, TgConstants *constants);

#endif
