/* Arrays that grow. */
#ifndef TG_BASE_GROWTH_H
#define TG_BASE_GROWTH_H

#include "base/status.h"

#include <stdlib.h>
#include <string.h>

/* Makes room for `needed` items in the array whose pointer is at `array`. A failure leaves it as it was. */
static inline TgStatus TgGrow(void *array, size_t item_size, size_t needed, size_t *capacity)
{
  if (needed <= *capacity) return TG_OK;
  void *items = NULL;
  memcpy(&items, array, sizeof items);
  items = realloc(items, 2 * needed * item_size);
  if (!items) return TgOutOfMemory();
  memcpy(array, &items, sizeof items);
  *capacity = 2 * needed;
  return TG_OK;
}

#endif
