/* The report of several sweeps in one table: a batch, or a family of gaps. */
#ifndef TG_APP_OUTPUT_BATCH_REPORT_H
#define TG_APP_OUTPUT_BATCH_REPORT_H

#include "thingap.h"

/* report.html, once the pictures are drawn. */
TgStatus TgWriteBatchReport(const char *folder);

#endif
