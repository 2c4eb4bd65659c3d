/* A flow's separation points and eddies, as tables, in summary.json and for the terminal. */
#ifndef TG_APP_OUTPUT_PATTERN_TABLES_H
#define TG_APP_OUTPUT_PATTERN_TABLES_H

#include "app/output/sampling.h"
#include "text/json.h"
#include "validate/flow_pattern.h"

/* separations.csv and eddies.csv. The same rows become the summary's lists `separations` and `eddies`. */
TgStatus TgWritePattern(const TgSolved *solved, const TgFlowPattern *pattern, const char *folder,
                        json_t *summary);

/* A few lines; none if there is neither a point nor an eddy. */
void TgPrintPattern(const TgSolved *solved, const TgFlowPattern *pattern, FILE *stream);

#endif
