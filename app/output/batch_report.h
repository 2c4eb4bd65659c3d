/* The pictures and the report of several sweeps in one table: a batch, or a family of gaps. */
#ifndef TG_REPORTS_BATCH_REPORT_H
#define TG_REPORTS_BATCH_REPORT_H

#include "thingap.h"

/* errors (.svg and .png), tightness if the folder has tightness.csv, and report.html. */
TgStatus TgDrawBatch(const char *folder);

#endif
