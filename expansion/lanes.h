/* Double-double arithmetic (about 32 digits) at all the nodes of a panel at once.
 *
 * The loops over nodes become vector instructions, chosen at run time. Every choice gives the same bits.
 */
#ifndef TG_EXPANSION_LANES_H
#define TG_EXPANSION_LANES_H

#include "expansion/terms.h"

/* The number high + low. */
typedef struct {
  double high, low;
} TgWide;

/* One such number for each node. */
typedef struct {
  _Alignas(64) double high[TG_PANEL_NODES];
  double low[TG_PANEL_NODES];
} TgLanes;

static inline void TgLanesSet(TgLanes *lanes, int node, TgWide value)
{
  lanes->high[node] = value.high;
  lanes->low[node] = value.low;
}

static inline long double TgLanesGet(const TgLanes *lanes, int node)
{
  return (long double)lanes->high[node] + lanes->low[node];
}

TgWide TgWideRound(long double value);
/* value numerator / denominator. */
TgWide TgWideScale(TgWide value, double numerator, double denominator);

/* *sum = the sum over i < count of a[i] b[count - 1 - i]. sum may be one of the inputs. */
void TgLanesConvolve(int count, const TgLanes *a, const TgLanes *b, TgLanes *sum);
/* *sum = the sum over i < count of weights[i] a[i stride]. sum may be one of the inputs. */
void TgLanesCombine(int count, const TgWide *weights, const TgLanes *a, int stride, TgLanes *sum);

#endif
