/* A flow's separation points and eddies, as tables and in summary.json. */
#ifndef TG_APP_OUTPUT_PATTERN_TABLES_H
#define TG_APP_OUTPUT_PATTERN_TABLES_H

#include "app/output/sampling.h"
#include "text/json.h"
#include "validate/flow/pattern.h"

/* separations.csv and eddies.csv. The same rows become the summary's lists `separations` and `eddies`. */
TgStatus TgWritePattern(const TgSolved *solved, const TgFlowPattern *pattern, const char *folder,
                        json_t *summary);

#endif
