/* The options of TgStudyTighten. */
#ifndef TG_VALIDATE_API_SEARCH_H
#define TG_VALIDATE_API_SEARCH_H

#include "text/list.h"
#include "validate/problem/options.h"
#include "validate/tighten/worst_case.h"

extern const TgOption tg_search_options[];

typedef struct {
  TgOrders orders;
  TgSearchEffort effort;
  double max_eps;
} TgSearch;

TgStatus TgReadSearch(const TgOptions *options, TgSearch *search);

#endif
