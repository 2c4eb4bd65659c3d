/* A flow's separation points and eddies, as tables, in summary.json and for the terminal. */
#ifndef TG_APP_OUTPUT_PATTERN_TABLES_H
#define TG_APP_OUTPUT_PATTERN_TABLES_H

#include "app/output/sampling.h"
#include "text/json.h"
#include "validate/flow_pattern.h"

/* separations.csv: wall,kind,x,y. eddies.csv: turn,x,y,psi,psi_rim,x_min,x_max,y_min,y_max. Where the walls
 * have lengths, both end with x_m,y_m. The same rows become the summary's lists `separations` and `eddies`.
 */
TgStatus TgWritePattern(const TgSolved *solved, const TgFlowPattern *pattern, const char *folder,
                        json_t *summary);

/* A few lines; none if there is neither a point nor an eddy. */
void TgPrintPattern(const TgSolved *solved, const TgFlowPattern *pattern, FILE *stream);

#endif
