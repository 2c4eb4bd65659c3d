/* Covers [0, 1] with panels from left to right, choosing each width from the last, as an ODE solver does. */
#ifndef TG_EXPANSION_MARCH_H
#define TG_EXPANSION_MARCH_H

#include "expansion/recursion.h"

/* What the quantities measured on a panel say of its width. */
typedef struct {
  bool is_stuck; /* the march has narrowed this panel several times in vain */
  bool is_resolved, has_overflowed;
  double excess; /* the largest expected interpolation error over its tolerance */
} TgVerdict;

/* The quantities of one term. Start from zeros, and keep it for the whole march. */
typedef struct {
  TgSpectrum latest[TG_QUANTITY_COUNT];
  long double noise[TG_QUANTITY_COUNT]; /* the largest tail that narrower panels did not cure */
} TgTermSpectra;

typedef struct {
  const TgSeriesInput *input;
  int max_k;
  int max_panels;
  void *context;
  /* Computes on a panel, and passes what must be resolved to TgVerdictAddTerm. */
  void (*attempt)(void *context, const TgPanel *panel, TgVerdict *verdict);
  /* Keeps the last attempt. */
  TgStatus (*accept)(void *context, const TgPanel *panel);
} TgMarch;

/* order is that of the result, for messages. */
TgStatus TgMarchRun(const TgMarch *march, int order);

/* Measures the term of order 2k into *spectra, and holds each quantity to the tolerance,
 * relative to its size on this panel. */
void TgVerdictAddTerm(TgVerdict *verdict, const TgPanel *panel, int k, const TgPanelTerm *term,
                      double tolerance, TgTermSpectra *spectra);

#endif
