/* Weighted sums of the series' terms, evaluated anywhere. Summing first and interpolating afterwards makes
 * the cost of a point independent of the number of terms. */
#ifndef TG_EXPANSION_BLEND_H
#define TG_EXPANSION_BLEND_H

#include "expansion/terms.h"

enum { TG_BLEND_WIDTH = 8 };

/* Sums come in groups, each the width of a vector register. */
typedef struct {
  double at[TG_BLEND_WIDTH];
} TgBlendGroup;

typedef struct TgBlend TgBlend;

/* All sums start as zero, and may take terms up to max_order. The table must outlive the blend. */
TgStatus TgBlendCreate(const TgTerms *terms, int max_order, int groups, TgBlend **blend);
void TgBlendDestroy(TgBlend *blend);

/* Adds weight times a quantity of one term to a sum. Call it before the first evaluation only. */
void TgBlendAdd(TgBlend *blend, int group, int sum, int order, TgQuantity quantity, double weight);

/* values[point][group] at points (x, s[point]), with 0 <= x <= 1. The work for the last few x is kept. */
void TgBlendEvaluate(TgBlend *blend, double x, int count, const double *s, TgBlendGroup *values);

#endif
