/* The report of one sweep. */
#ifndef TG_APP_OUTPUT_SWEEP_REPORT_H
#define TG_APP_OUTPUT_SWEEP_REPORT_H

#include "thingap.h"

/* report.html, once the pictures are drawn. */
TgStatus TgWriteSweepReport(const char *folder);

#endif
