/* The check that every public function starts with. */
#ifndef TG_VALIDATE_API_ARGUMENTS_H
#define TG_VALIDATE_API_ARGUMENTS_H

#include "base/status.h"

/* A call takes this many points at most: their results fill some gigabytes. */
enum { TG_MOST_VALUES = 50000000 };

static inline TgStatus TgCheckCount(size_t count, size_t most)
{
  return count <= most ? TG_OK
                       : TgFail(TG_BAD_INPUT, "%zu values are given, and the limit is %zu", count, most);
}

#endif
