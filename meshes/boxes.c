#include "meshes/boxes.h"

#include <math.h>
#include <stdlib.h>

static double Centre(const TgBox *box, int axis)
{
  return (box->low[axis] + box->high[axis]) / 2;
}

/* Makes the branch of these boxes. It parts them at their mean, along the axis in which they are
 * the more widely spread. */
static void Branch(TgBox *items, int32_t count, TgBox *branch)
{
  *branch = *items;
  if (count == 1) return;
  double means[2] = {0}, spreads[2] = {0};
  for (int32_t i = 0; i < count; i++)
    for (int axis = 0; axis < 2; axis++) {
      means[axis] += Centre(&items[i], axis);
      spreads[axis] += fabs(Centre(&items[i], axis) - Centre(items, axis));
      if (items[i].low[axis] < branch->low[axis]) branch->low[axis] = items[i].low[axis];
      if (items[i].high[axis] > branch->high[axis]) branch->high[axis] = items[i].high[axis];
    }
  const int axis = spreads[1] > spreads[0];
  int32_t below = 0;
  for (int32_t i = 0; i < count; i++)
    if (Centre(&items[i], axis) * count < means[axis]) {
      const TgBox moved = items[i];
      items[i] = items[below];
      items[below++] = moved;
    }
  if (below == 0 || below == count) below = count / 2;
  branch->item = -1;
  branch->size = 2 * count - 1;
  Branch(items, below, branch + 1);
  Branch(items + below, count - below, branch + 2 * below);
}

TgBox *TgBoxTree(int32_t count, TgBox (*box_of)(const void *context, int32_t item), const void *context)
{
  TgBox *const items = calloc((size_t)count + 1, sizeof *items);
  TgBox *const tree = items ? calloc(2 * (size_t)count + 1, sizeof *tree) : NULL;
  for (int32_t i = 0; i < count && tree; i++) {
    items[i] = box_of(context, i);
    items[i].item = i;
    items[i].size = 1;
  }
  if (tree && count) Branch(items, count, tree);
  free(items);
  return tree;
}
