/* A tree of boxes, which finds the items near a place: the elements at a point, or the points beside an edge.
 * Its plane is that of X = x/eps and y, or s. */
#ifndef TG_MESHES_BOXES_H
#define TG_MESHES_BOXES_H

#include <stdbool.h>
#include <stdint.h>

/* In a tree, each is followed by its two halves, down to those of single items. */
typedef struct {
  double low[2], high[2];
  int32_t item; /* or -1 */
  int32_t size; /* how many boxes its branch has, with itself */
} TgBox;

static inline TgBox TgBoxAround(double X, double y, double radius)
{
  return (TgBox){{X - radius, y - radius}, .high = {X + radius, y + radius}};
}

/* NULL for lack of memory. The caller frees it. */
TgBox *TgBoxTree(int32_t count, TgBox (*box_of)(const void *context, int32_t item), const void *context);

/* The next item whose box meets this one, or -1. *cursor starts as 0. */
static inline int32_t TgNextItem(const TgBox *tree, TgBox near, int32_t *cursor)
{
  while (*cursor < tree->size) {
    const TgBox *const box = &tree[*cursor];
    const bool meets = (near.high[0] >= box->low[0]) & (near.low[0] <= box->high[0]) &
                       (near.high[1] >= box->low[1]) & (near.low[1] <= box->high[1]);
    *cursor += meets ? 1 : box->size;
    if (meets && box->item >= 0) return box->item;
  }
  return -1;
}

#endif
